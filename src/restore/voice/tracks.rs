//! What RNNoise makes of a signal, as tracks with a frame for each hundredth of a second.

use super::net::{self, Bands, Measures, Network, Prediction};
use crate::survey::speech::{Mono, Track};

/// The RMS at which the net hears everything, in the units of 16-bit samples: a quiet, ordinary level.
/// Its scores hardly change within 12 dB of this.
const LEVEL: f32 = 600.0;

pub(super) struct RnnoiseTracks {
    /// By band: the root of the share of its power that is speech.
    pub gains: Track,
    pub powers: Track,
    /// By band: its correlation with itself one period before.
    pub periodicity: Track,
    /// The probability that someone speaks.
    pub voice: Track,
    /// In doublings of 1 Hz.
    pub pitch: Track,
}

impl RnnoiseTracks {
    /// RNNoise hears only the frames that may be `plain` speech. It would learn a musical intro as the noise,
    /// and then turn down the first words after it.
    pub fn new(network: &Network, mono: &Mono, plain: &Track) -> Self {
        let frames = net::predict(
            network,
            mono.signal.iter().map(|v| v * LEVEL).collect(),
            &mono.pitch,
            mono.rate,
            &|frame| plain.row(frame as isize)[0] > 0.0,
        );
        let by_band = |part: fn(&(Measures, Prediction)) -> Bands| {
            Track::new(frames.iter().flat_map(part).collect(), net::BANDS)
        };
        Self {
            gains: by_band(|(_, prediction)| prediction.gains),
            powers: by_band(|(measures, _)| measures.powers),
            periodicity: by_band(|(measures, _)| measures.periodicity),
            voice: Track::new(frames.iter().map(|(_, prediction)| prediction.voice).collect(), 1),
            pitch: mono.pitch.octaves.clone(),
        }
    }

    /// The power of the speech in each band.
    pub fn speech(&self) -> Track {
        self.powers.zip(&self.gains, |power, gain| power * gain * gain)
    }

    /// How periodic the speech is in each frame, from 0 to 1, as far as there is any.
    pub fn voicing(&self) -> Track {
        let speech = self.speech();
        // The first band is mostly rumble.
        let [periodic, all] =
            [&speech.zip(&self.periodicity, |power, share| power * share), &speech]
                .map(|track| track.by_row(&|bands| bands[1..].iter().sum()));
        periodic
            .zip(&all, |periodic, all| periodic.max(0.0) / (all + 1e-9))
            .zip(&self.voice, |a, b| a * b)
    }
}
