//! DeepFilterNet3, by Schröter, Rosenkranz, Escalante-B. and Maier, run on whole stretches of sound.
//!
//! Three graphs give, for each frame, a gain for each of 32 bands and a filter over five frames for each of
//! the lowest bins. `docs/study/voice-model.md` says how Studio uses the result.

mod archive;
mod features;
mod frames;
mod graphs;

use std::panic::AssertUnwindSafe;
use std::sync::OnceLock;

use num_complex::Complex32;

use crate::settings::VoiceModel;
pub use archive::{ARCHIVE, WrongModel};
use features::{BANDS, FILTERED_BINS, Features};
use frames::Frames;
use graphs::Graphs;

/// The net answers for a frame once it has seen so many more.
const LOOK_AHEAD: usize = 2;
/// The frames that a bin's filter spans, of which the last lie ahead.
const TAPS: usize = 5;
/// The RMS at which the net hears everything: an ordinary level for speech.
const LEVEL: f32 = 0.05;

/// The model, loaded.
pub(crate) struct DeepFilter(Graphs);

impl DeepFilter {
    /// From the bytes of the makers' [`ARCHIVE`].
    #[cfg(feature = "web-deep-filter")]
    pub fn new(archive: &[u8]) -> Result<Self, WrongModel> {
        archive::check(archive)?;
        Graphs::load(archive).map(Self).ok_or(WrongModel::Contents)
    }

    /// The speech in a mono `signal` with an RMS near 1, at any rate and with no delay. What lies above
    /// 24 kHz stays as it is.
    pub fn enhance(&self, signal: &[f32], rate: u32) -> Option<Vec<f32>> {
        let frames = Frames::new(rate);
        let heard =
            frames.analyse(&signal.iter().map(|v| v * LEVEL).collect::<Vec<_>>(), LOOK_AHEAD);
        let widths = features::band_widths();
        let (gains, filters) = self.0.run(&Features::of(&heard, &widths))?;
        let answers = gains.chunks(BANDS).zip(filters.chunks(FILTERED_BINS * TAPS * 2));
        let enhanced = answers.skip(LOOK_AHEAD).enumerate().map(|(frame, (gains, filters))| {
            let mut spectrum = heard[frame].clone();
            let by_bin =
                gains.iter().zip(widths).flat_map(|(gain, width)| std::iter::repeat_n(gain, width));
            spectrum.iter_mut().zip(by_bin).for_each(|(bin, gain)| *bin *= gain);
            for (index, (bin, filter)) in
                spectrum.iter_mut().zip(filters.chunks(TAPS * 2)).enumerate()
            {
                let term = |(tap, parts): (usize, &[f32])| {
                    let other = (frame + tap + LOOK_AHEAD + 1).checked_sub(TAPS)?;
                    Some(heard[other][index] * Complex32::new(parts[0], parts[1]))
                };
                *bin = filter.chunks(2).enumerate().filter_map(term).sum();
            }
            spectrum
        });
        Some(frames.synthesise(enhanced, signal.len()).into_iter().map(|v| v / LEVEL).collect())
    }
}

impl VoiceModel {
    /// From the bytes of `DeepFilterNet3_onnx.tar.gz`, as its makers publish it. They are checked at once,
    /// and unpacked when speech first needs them.
    pub fn from_archive(archive: Vec<u8>) -> Result<Self, WrongModel> {
        archive::check(&archive)?;
        let loaded = AssertUnwindSafe(OnceLock::new());
        Ok(Self::new(move |signal, rate| {
            let loaded: &AssertUnwindSafe<_> = &loaded;
            let model = loaded.get_or_init(|| Graphs::load(&archive).map(DeepFilter));
            model.as_ref()?.enhance(signal, rate)
        }))
    }
}
