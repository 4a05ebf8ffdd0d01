//! The pipeline, for a worker.

use std::ops::Range;

use js_sys::{Float32Array, Uint8Array};
use serde::Serialize;
use wasm_bindgen::prelude::*;

use super::api::JsSettings;
use super::convert::{self, from_js, now, to_js};
use super::row::Row;
use crate::denoise::{Clip, Error, NoiseProfile, Settings};
use crate::pipeline::Pipeline;
use crate::solver::Status;
use crate::stft::spectrogram::spectrogram;
use crate::survey::damage::Disturbance;
use crate::survey::{Survey, sample};

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
export type DamageKind = "clipping" | "clicks" | "dropouts" | "plosives" | "interference" | "dips";

export type Status = "converged" | "iteration-limit";
"#;

#[derive(Default, Serialize)]
struct Damage {
    clipping: Vec<usize>,
    clicks: Vec<usize>,
    dropouts: Vec<usize>,
    plosives: Vec<usize>,
    interference: Vec<usize>,
    dips: Vec<usize>,
}

fn with_voice_model(settings: JsSettings) -> Result<Settings, JsError> {
    let mut settings = convert::settings(settings.into())?;
    settings.voice_model = super::voice::voice_model();
    Ok(settings)
}

/// A stretch of audio on its way through the pipeline. Keep it between settings: it keeps what they do
/// not change.
#[wasm_bindgen]
pub struct Run {
    pipeline: Pipeline,
    diagnostics: bool,
    /// The time so far at each row of the trace, in milliseconds.
    times: Vec<f64>,
}

impl Run {
    pub(super) fn of(pipeline: Pipeline) -> Self {
        let times = vec![0.0; pipeline.rows()];
        Self { times, pipeline, diagnostics: false }
    }

    fn rows_from(&self, first: usize) -> Result<JsValue, JsError> {
        let rows = self.pipeline.trace().skip(first).zip(&self.times[first..]);
        to_js(&rows.map(|(progress, &ms)| Row::new(progress, ms)).collect::<Vec<_>>())
    }
}

#[wasm_bindgen]
impl Run {
    /// Takes planar samples, perhaps with their clean counterpart, and does no work yet. The frames
    /// outside `inner` are context, and `first` is where they all begin in the recording.
    #[wasm_bindgen(constructor)]
    pub fn new(
        noisy: Vec<f32>,
        channels: usize,
        rate: u32,
        clean: Option<Vec<f32>>,
        #[wasm_bindgen(unchecked_param_type = "Span | undefined")] inner: JsValue,
        #[wasm_bindgen(unchecked_param_type = "Survey | undefined")] survey: JsValue,
        first: Option<f64>,
    ) -> Result<Run, JsError> {
        let noisy = Clip::new(noisy, channels, rate)?;
        let inner = from_js::<Option<Range<usize>>>(inner)?.unwrap_or(0..noisy.frames());
        let survey = from_js::<Option<Survey>>(survey)?.unwrap_or_default();
        let mut pipeline = Pipeline::new(noisy, inner.clone(), survey.into(), &Settings::default())
            .starting_at(first.unwrap_or(0.0) as u64);
        if let Some(clean) = clean {
            pipeline.set_reference(Clip::new(clean, channels, rate)?.excerpt(inner))?;
        }
        Ok(Self::of(pipeline))
    }

    /// Has every row from now on hold an estimate of the ISNR.
    #[wasm_bindgen(js_name = estimateIsnr)]
    pub fn estimate_isnr(&mut self) {
        self.pipeline.estimate_isnr();
    }

    /// Says that only the result is wanted, which saves some of the last step.
    pub fn unwatch(&mut self) {
        self.pipeline.unwatch();
    }

    /// Roughly what `settings` will make of the frames from `start` to `end`, if that can be told at once.
    #[wasm_bindgen(unchecked_return_type = "Float32Array<ArrayBuffer> | undefined")]
    pub fn glimpse(
        &mut self,
        settings: JsSettings,
        start: usize,
        end: usize,
    ) -> Result<Option<Float32Array>, JsError> {
        let clip = self.pipeline.glimpse(&with_voice_model(settings)?, start..end);
        Ok(clip.map(|clip| clip.samples().into()))
    }

    /// Takes up `settings`, and works until there is something to hear. Returns the rows, which are
    /// all there if no stage had to start again, and `afresh` does not make it. Throws if a
    /// setting is not valid.
    #[wasm_bindgen(unchecked_return_type = "Row[]")]
    pub fn start(
        &mut self,
        settings: JsSettings,
        diagnostics: bool,
        afresh: bool,
    ) -> Result<JsValue, JsError> {
        let settings = with_voice_model(settings)?;
        if afresh || diagnostics && !self.diagnostics {
            self.pipeline.rewind();
        }
        self.diagnostics = diagnostics;
        self.pipeline.configure(&settings);
        self.pipeline.set_diagnostics(diagnostics);
        self.pipeline.reach_output()?;
        let has_begun = self.pipeline.trace().next_back().is_some_and(|row| row.iteration > 0);
        self.times.truncate(self.pipeline.rows() - usize::from(!has_begun));
        self.times.resize(self.pipeline.rows(), self.times.last().copied().unwrap_or(0.0));
        self.rows_from(0)
    }

    /// Steps until `budget` milliseconds have passed or the run has ended. 0 takes a single step,
    /// and no call takes more than `most`.
    #[wasm_bindgen(unchecked_return_type = "Row[]")]
    pub fn advance(&mut self, budget: f64, most: Option<usize>) -> Result<JsValue, JsError> {
        let (began, first) = (now(), self.times.len());
        let before = self.times.last().copied().unwrap_or(0.0);
        while self.pipeline.step()? {
            self.pipeline.reach_output()?;
            let spent = now() - began;
            self.times.resize(self.pipeline.rows(), before + spent);
            if spent >= budget || most.is_some_and(|most| self.times.len() >= first + most) {
                break;
            }
        }
        self.rows_from(first)
    }

    /// The steps of the stages before the latest, each with the ISNR that it reached.
    #[wasm_bindgen(js_name = earlierSteps, unchecked_return_type = "Row[]")]
    pub fn earlier_steps(&mut self) -> Result<JsValue, JsError> {
        let steps = self.pipeline.earlier_steps().into_iter();
        to_js(&steps.map(|progress| Row::new(progress, 0.0)).collect::<Vec<_>>())
    }

    /// The ISNR of the result as it stands, if there is a clean reference.
    pub fn isnr(&self) -> Option<f64> {
        self.pipeline.trace().next_back()?.isnr
    }

    /// The share of the work that is done.
    #[wasm_bindgen(js_name = shareDone)]
    pub fn share_done(&self) -> f64 {
        self.pipeline.share_done()
    }

    /// Why the run has ended, if it has. Throws if it has diverged.
    #[wasm_bindgen(unchecked_return_type = "Status | undefined")]
    pub fn status(&self) -> Result<Option<String>, JsError> {
        match self.pipeline.status() {
            None => Ok(None),
            Some(Status::Converged) => Ok(Some("converged".into())),
            Some(Status::IterationLimit) => Ok(Some("iteration-limit".into())),
            Some(Status::NotFinite) => Err(Error::Diverged.into()),
        }
    }

    /// Frees the iterates of a run that has ended, which are many times the size of its audio.
    pub fn shrink(&mut self) {
        self.pipeline.shrink();
    }

    /// The planar denoised samples as they stand.
    #[wasm_bindgen(unchecked_return_type = "Float32Array<ArrayBuffer>")]
    pub fn output(&self) -> Float32Array {
        self.pipeline.output().samples().into()
    }

    /// The same with all put back that Reduction limits, for `remix`, unless that is just the input.
    #[wasm_bindgen(unchecked_return_type = "Float32Array<ArrayBuffer> | undefined")]
    pub fn unreduced(&self) -> Option<Float32Array> {
        self.pipeline.unreduced().map(|clip| clip.samples().into())
    }

    /// The RMS of the noise that the model assumes.
    #[wasm_bindgen(js_name = noiseLevel)]
    pub fn noise_level(&self) -> Option<f64> {
        Some(self.pipeline.assumptions()?.noise_level)
    }

    /// Whether the paper's condition for a linear rate holds.
    #[wasm_bindgen(js_name = isStronglyConvex)]
    pub fn is_strongly_convex(&self) -> bool {
        self.pipeline.assumptions().is_some_and(|assumed| assumed.strongly_convex)
    }

    /// The noise that the model assumes, averaged over time, unless it takes the noise to be white.
    #[wasm_bindgen(js_name = assumedNoise, unchecked_return_type = "NoiseProfile | null")]
    pub fn assumed_noise(&self) -> Result<JsValue, JsError> {
        let noise = self.pipeline.assumptions().and_then(|assumed| assumed.noise.as_ref());
        to_js(&noise.and_then(|noise| noise.profile().ok()))
    }

    /// The frames at which the model takes the noise to change.
    pub fn changes(&self) -> Vec<usize> {
        let noise = self.pipeline.assumptions().and_then(|assumed| assumed.noise.as_ref());
        noise.map(|noise| noise.changes()).unwrap_or_default()
    }

    /// The share of the time in which the voice model is used.
    #[wasm_bindgen(js_name = voiceShare)]
    pub fn voice_share(&self) -> f64 {
        self.pipeline.assumptions().map_or(0.0, |assumed| assumed.voice_share)
    }

    /// Whether DeepFilterNet3 is used, or would be if it were there.
    #[wasm_bindgen(js_name = suitsDeepFilter)]
    pub fn suits_deep_filter(&self) -> bool {
        self.pipeline.assumptions().is_some_and(|assumed| assumed.suits_strong_prior)
    }

    /// The damage that repair has found in any channel, as the start and the end of each mark, counted
    /// from the first inner frame.
    #[wasm_bindgen(unchecked_return_type = "Record<DamageKind, number[]>")]
    pub fn damage(&self) -> Result<JsValue, JsError> {
        let mut damage = Damage::default();
        for (marks, inner) in self.pipeline.marks() {
            let local = |span: &Range<usize>| {
                let ends =
                    [span.start, span.end].map(|n| n.clamp(inner.start, inner.end) - inner.start);
                ends.into_iter().filter(move |_| ends[0] < ends[1])
            };
            damage.clipping.extend(marks.clipped.iter().flat_map(local));
            damage.clicks.extend(marks.clicks.iter().flat_map(|click| local(&click.core)));
            damage.clicks.extend(marks.ticks.iter().flat_map(local));
            damage.dropouts.extend(marks.dropouts.iter().flat_map(local));
            for (kind, span) in &marks.disturbed {
                let lane = match kind {
                    Disturbance::Interference => &mut damage.interference,
                    Disturbance::Plosives => &mut damage.plosives,
                    Disturbance::Dips => &mut damage.dips,
                };
                lane.extend(local(span));
            }
        }
        to_js(&damage)
    }

    /// The planar noisy samples, without their context.
    #[wasm_bindgen(unchecked_return_type = "Float32Array<ArrayBuffer>")]
    pub fn input(&self) -> Float32Array {
        self.pipeline.recording().samples().into()
    }

    /// The mean spectrum, which for noise alone is its profile. Throws if it is silent or too short.
    #[wasm_bindgen(js_name = meanSpectrum, unchecked_return_type = "NoiseProfile")]
    pub fn mean_spectrum(&self) -> Result<JsValue, JsError> {
        to_js(&NoiseProfile::learn(&self.pipeline.recording())?)
    }

    /// A warning, if this does not look like noise alone.
    #[wasm_bindgen(js_name = doubtAsSample)]
    pub fn doubt_as_sample(&self) -> Option<String> {
        (!sample::is_steady(&self.pipeline.recording())).then(|| sample::UNSTEADY.into())
    }

    /// The spectrogram of `samples`, or else of the noisy audio, relative to the noisy audio's peak.
    #[wasm_bindgen(
        unchecked_return_type = "[columns: number, levels: Uint8Array<ArrayBuffer>, peak: number]"
    )]
    pub fn spectrogram(&self, most_columns: usize, samples: Option<Vec<f32>>) -> Vec<JsValue> {
        let noisy = self.pipeline.recording();
        let (samples, peak) = (samples.as_deref().unwrap_or(noisy.samples()), noisy.peak());
        let picture = spectrogram(samples, noisy.channels(), noisy.rate(), peak, most_columns);
        vec![picture.columns.into(), Uint8Array::from(&picture.levels[..]).into(), peak.into()]
    }
}
