//! Denoises a recording of any length in bounded memory.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;
use std::thread;

use super::Pipeline;
use super::cutter::{Cutter, Input};
use super::finish::{Destination, Meter};
use super::queue::Queue;
use super::segments::{Grid, Joiner, Segment};
use crate::audio::Clip;
use crate::restore::Progress;
use crate::settings::{Error, Settings};
use crate::solver::Status;
use crate::survey::Survey;

/// Denoises a clip of any length, in overlapping segments of about ten seconds. The result has the
/// clip's rate, channels and length, and no delay.
///
/// If the settings ask for even voices or a loudness, those come last. A result whose loudness cannot be
/// measured keeps its level, and one that would have to be crushed stays under the target: [`inspect`]
/// tells what was reached.
///
/// [`inspect`]: super::inspect()
pub fn denoise(noisy: &Clip, settings: &Settings) -> Result<Clip, Error> {
    restore(noisy, settings, Meter::new(settings, Destination::MEMORY))
}

fn restore(noisy: &Clip, settings: &Settings, mut meter: Meter) -> Result<Clip, Error> {
    let mut result = Queue::new(noisy.channels());
    let write = |output: Output| {
        meter.measure(&output.audio);
        result.push(&output.audio);
        Ok(())
    };
    let job = Job {
        settings,
        survey: survey(noisy, settings),
        threads: 1,
        diagnostics: false,
        estimate: false,
    };
    job.run::<Error>(noisy.rate(), noisy.channels(), reader_of(noisy), write)?;
    Ok(meter.finisher().apply(noisy.with_samples(result.planar())))
}

/// Mends the clipping, clicks and dropouts of a clip of any length, and changes no other sample. Restored
/// peaks may pass full scale. Of the settings, it reads those that steer repair.
pub fn repair(damaged: &Clip, settings: &Settings) -> Result<Clip, Error> {
    let idle = Meter::new(&Settings::default(), Destination::MEMORY);
    restore(damaged, &settings.clone().repair_alone(), idle)
}

/// The survey of a recording in memory, if `settings` has a use for one.
pub(super) fn survey(clip: &Clip, settings: &Settings) -> Arc<Survey> {
    let is_needed = Survey::is_needed(settings) || settings.repair;
    let survey = is_needed.then(|| Survey::for_settings(&Survey::excerpts_of(clip), settings));
    Arc::new(survey.unwrap_or_default())
}

/// Hands out a recording in memory, a stretch at a time.
pub(super) fn reader_of(clip: &Clip) -> impl FnMut(usize) -> Result<Input, Error> {
    let mut position = 0;
    move |frames| {
        position += frames;
        Ok(Input { noisy: clip.excerpt(position - frames..position), clean: None })
    }
}

/// The result of one segment.
pub struct Output {
    /// The next stretch of the denoised recording.
    pub audio: Clip,
    /// The segment's start and every iteration, if the job has diagnostics.
    pub trace: Vec<Progress>,
    /// The squared errors of the segment before and after, if the job estimates them.
    pub estimated_errors: Option<[f64; 2]>,
}

/// How to process a recording.
pub struct Job<'a> {
    /// The settings of every segment.
    pub settings: &'a Settings,
    /// The survey of the recording.
    pub survey: Arc<Survey>,
    /// How many segments to solve at once, unless they are very large. The result does not depend on it.
    pub threads: usize,
    /// Whether to keep a trace, with its diagnostics.
    pub diagnostics: bool,
    /// Whether to estimate the ISNR.
    pub estimate: bool,
}

impl Job<'_> {
    /// Pulls audio from `read` and pushes the results to `write`, in order, both on this thread.
    pub fn run<E: From<Error>>(
        &self,
        rate: u32,
        channels: usize,
        read: impl FnMut(usize) -> Result<Input, E>,
        mut write: impl FnMut(Output) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut cutter = Cutter::new(rate, channels, read)?;
        let mut joiner = Joiner::default();
        let mut deliver = |segment: Segment, solved: Output| {
            write(Output { audio: joiner.push(&segment, &solved.audio), ..solved })
        };
        let threads = Grid::new(rate, channels).threads(self.threads, channels);
        if threads == 1 {
            while let Some((segment, input)) = cutter.next()? {
                let solved = self.solve(input, segment.inner(), segment.context.start)?;
                deliver(segment, solved)?;
            }
            return Ok(());
        }
        thread::scope(|scope| {
            let mut running = VecDeque::new();
            loop {
                // The next segment is read before the wait and started before the write, so that no
                // thread idles during either.
                let next = cutter.next()?;
                let must_wait = next.is_none() || running.len() == threads;
                let oldest = if must_wait { running.pop_front() } else { None };
                let finished = oldest.map(|(segment, handle)| (segment, join(handle)));
                if let Some((segment, input)) = next {
                    let (inner, first) = (segment.inner(), segment.context.start);
                    running
                        .push_back((segment, scope.spawn(move || self.solve(input, inner, first))));
                }
                match finished {
                    Some((segment, solved)) => deliver(segment, solved?)?,
                    None if running.is_empty() => return Ok(()),
                    None => {}
                }
            }
        })
    }

    fn solve(&self, input: Input, inner: Range<usize>, first: u64) -> Result<Output, Error> {
        let mut pipeline =
            Pipeline::new(input.noisy, inner.clone(), self.survey.clone(), self.settings)
                .starting_at(first);
        input.clean.map(|clean| pipeline.set_reference(clean.excerpt(inner))).transpose()?;
        if self.diagnostics {
            pipeline.set_diagnostics(true);
        } else {
            pipeline.unwatch();
        }
        if self.estimate {
            pipeline.estimate_isnr();
        }
        while pipeline.step()? {}
        if pipeline.status() == Some(Status::NotFinite) {
            return Err(Error::Diverged);
        }
        let trace = pipeline.trace().filter(|_| self.diagnostics).collect();
        Ok(Output {
            audio: pipeline.output(),
            trace,
            estimated_errors: pipeline.estimated_errors(),
        })
    }
}

fn join<T>(handle: thread::ScopedJoinHandle<'_, T>) -> T {
    handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
