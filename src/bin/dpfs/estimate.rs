//! The estimated ISNR of a whole recording.

use dpfs::internal::Output;

/// The estimated squared errors of the segments so far.
#[derive(Default)]
pub struct Estimate {
    before: f64,
    after: f64,
}

impl Estimate {
    pub fn add(&mut self, segment: &Output) {
        let [before, after] = segment.estimated_errors.unwrap_or_default();
        self.before += before;
        self.after += after;
    }

    /// In dB, unless no noise was found or looked for.
    pub fn isnr(&self) -> Option<f64> {
        Some(10.0 * (self.before / self.after).log10()).filter(|isnr| isnr.is_finite())
    }
}
