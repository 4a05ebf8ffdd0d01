//! Noise removal for audio.
//!
//! [`denoise`] cleans a [`Clip`] of any length. [`Denoiser`] does it one iteration at a time, and
//! reports on each. [`inspect`] tells what is wrong with a clip, and [`repair`] mends its clipping,
//! clicks and dropouts.
//!
//! ```
//! use dpfs::denoise::{Clip, Noise, Parameter, Settings, denoise, isnr};
//!
//! let tone = (0..16_000).map(|n| 0.3 * (n as f32 * 0.2).sin()).collect();
//! let clean = Clip::new(tone, 1, 16_000)?;
//! let noisy = Noise::White.added_to(&clean, 0.02, 1)?;
//!
//! let settings = Settings::default().with(Parameter::Reduction, 12.0)?;
//! let result = denoise(&noisy, &settings)?;
//! assert!(isnr(&clean, &noisy, &result).unwrap() > 3.0);
//! # Ok::<(), dpfs::denoise::Error>(())
//! ```

pub use crate::audio::measure::isnr;
pub use crate::audio::{Clip, Noise};
#[cfg(feature = "deep-filter")]
pub use crate::deep_filter::WrongModel;
pub use crate::pipeline::{Denoiser, denoise, inspect, repair};
pub use crate::restore::Progress;
pub use crate::settings::{
    Content, Error, Method, Model, NoiseProfile, Parameter, Quality, Settings, StartPoint,
    VoiceModel,
};
pub use crate::survey::{Finding, FindingKind, Findings};

// The audio layer has a narrower error of its own, so its public constructors are here.

impl Clip {
    /// Wraps planar `samples`, in which full scale is ±1.
    pub fn new(samples: Vec<f32>, channels: usize, rate: u32) -> Result<Self, Error> {
        Ok(Self::checked(samples, channels, rate)?)
    }
}

impl Noise {
    /// `clean` plus this noise, with an expected RMS of `level`.
    pub fn added_to(self, clean: &Clip, level: f64, seed: u32) -> Result<Clip, Error> {
        Ok(self.added_from(0, clean, level, seed)?)
    }
}

impl std::str::FromStr for Noise {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Error::find("noise", name, Self::ALL, Self::name)
    }
}
