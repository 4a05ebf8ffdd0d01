use std::cell::{Cell, RefCell};
use std::path::Path;

use dpfs::denoise::{Clip, Error};
use dpfs::internal::codec::Info;

use crate::failure::Failure;
use crate::source::Source;

/// The clean recording, read once beside the input and again beside the output.
pub struct Reference<'a> {
    beside_input: RefCell<Source<'a>>,
    beside_output: RefCell<Source<'a>>,
    noise_before: Cell<f64>,
    noise_after: Cell<f64>,
}

impl<'a> Reference<'a> {
    pub fn open(path: &'a Path, noisy: &Info, scratch: &Path) -> Result<Self, Failure> {
        let open = || Source::open(path, None, scratch);
        let source = open()?;
        let shape = |info: &Info| (info.rate, info.channels, info.frames);
        if shape(source.info()) != shape(noisy) {
            return Err(Failure::of(path, Error::Reference));
        }
        let (beside_input, beside_output) = (source.into(), open()?.into());
        Ok(Self { beside_input, beside_output, noise_before: 0.0.into(), noise_after: 0.0.into() })
    }

    /// The clean twin of the next stretch of the input.
    pub fn follow_input(&self, noisy: &Clip) -> Result<Clip, Failure> {
        follow(&self.beside_input, noisy, &self.noise_before)
    }

    pub fn follow_output(&self, result: &Clip) -> Result<(), Failure> {
        follow(&self.beside_output, result, &self.noise_after).map(drop)
    }

    /// The improvement in SNR over the whole recording, in dB, unless the input or the result equals
    /// the reference.
    pub fn isnr(&self) -> Option<f64> {
        let (before, after) = (self.noise_before.get(), self.noise_after.get());
        (before > 0.0 && after > 0.0).then(|| 10.0 * (before / after).log10())
    }
}

fn follow(source: &RefCell<Source>, other: &Clip, energy: &Cell<f64>) -> Result<Clip, Failure> {
    let clean = source.borrow_mut().next(other.frames())?;
    let errors = clean.samples().iter().zip(other.samples()).map(|(&a, &b)| f64::from(a - b));
    energy.set(energy.get() + errors.map(|error| error * error).sum::<f64>());
    Ok(clean)
}
