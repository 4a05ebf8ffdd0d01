//! The prior that every build has: RNNoise, and the guide that weighs what it says against the steady
//! noise. The page's module is handed their weights when a recording needs them.

use std::sync::OnceLock;

use super::advice::GuideAdvice;
use super::features::GuideFeatures;
use super::guide::Guide;
use super::net::Network;
use super::prior::{Advice, Speech, VoicePrior};
use crate::survey::speech::Track;
use crate::vector::rough_log2;

/// No gain of RNNoise's counts as less than this.
const LEAST_GAIN: f32 = 0.01;

static LOADED: OnceLock<BuiltIn> = OnceLock::new();

pub(super) struct BuiltIn {
    pub network: Network,
    guide: Guide,
}

impl BuiltIn {
    fn read(mut bytes: &[u8]) -> Option<Self> {
        let prior = Self { network: Network::read(&mut bytes)?, guide: Guide::read(&mut bytes)? };
        bytes.is_empty().then_some(prior)
    }

    /// `None` in the page's module until [`load`] is called.
    pub fn get() -> Option<&'static Self> {
        #[cfg(not(all(target_arch = "wasm32", feature = "web")))]
        if LOADED.get().is_none() {
            load(&[&include_bytes!("net/weights.rnn")[..], include_bytes!("guide.bin")].concat());
        }
        LOADED.get()
    }
}

/// Takes `net/weights.rnn` followed by `guide.bin`, and says whether `bytes` are those, in this version.
pub(crate) fn load(bytes: &[u8]) -> bool {
    BuiltIn::read(bytes).map(|prior| LOADED.get_or_init(|| prior)).is_some()
}

impl VoicePrior for BuiltIn {
    fn advise(
        &self,
        Speech { rnnoise, levels, .. }: &Speech,
        trust: Track,
    ) -> Option<Box<dyn Advice>> {
        let features = GuideFeatures::new(rnnoise, levels);
        let mut terms = self.guide.terms(&features);
        // The guide aims for the least error, which leaves a haze of noise around the words. So its SNR is
        // multiplied by RNNoise's gain.
        let gains = levels.aligned(&rnnoise.gains, 0.0);
        terms[0] =
            terms[0].zip(&gains, |constant, gain| constant + rough_log2(gain.max(LEAST_GAIN)));
        let (snr, hop, rate) = (features.snr, levels.hop, levels.rate);
        Some(Box::new(GuideAdvice { terms, snr, trust, hop, rate }))
    }
}
