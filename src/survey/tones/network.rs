//! The tone net, which `scripts/training/tones.py` trains and `docs/study/tones.md` describes. It sees all
//! the tones of a recording at once, since the notes of a chord stand or fall together.

use std::sync::LazyLock;

use super::features::{FEATURES, Features};
use crate::net::ConvNet;

/// Rises whenever the features change their meaning.
const VERSION: u8 = 1;

static NET: LazyLock<ConvNet> = LazyLock::new(|| {
    ConvNet::read(include_bytes!("network.bin"), VERSION, FEATURES, 1)
        .expect("the built-in weights fit the features")
});

/// For each tone, from the strongest down, whether it is surely noise. Training has put the cost of a lost
/// note into the net's odds, so even odds are enough.
pub(super) fn are_noise(tones: &[Features]) -> impl Iterator<Item = bool> + use<> {
    NET.apply(tones.as_flattened()).into_iter().map(|log_odds| log_odds > 0.0)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_inference_is_the_trainers() {
        assert!(super::NET.error_on(include_bytes!("network.check")) < 1e-3);
    }
}
