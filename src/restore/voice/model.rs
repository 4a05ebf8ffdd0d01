//! The trained weights. They are built in, but for the page's module, which is handed them when a
//! recording needs them.

use std::sync::OnceLock;

use super::guide::Guide;
use super::net::Network;

static MODEL: OnceLock<Model> = OnceLock::new();

pub(super) struct Model {
    pub network: Network,
    pub guide: Guide,
}

impl Model {
    fn read(mut bytes: &[u8]) -> Option<Self> {
        let model = Self { network: Network::read(&mut bytes)?, guide: Guide::read(&mut bytes)? };
        bytes.is_empty().then_some(model)
    }

    /// `None` in the page's module until [`load`] is called.
    pub fn get() -> Option<&'static Self> {
        #[cfg(not(all(target_arch = "wasm32", feature = "web")))]
        if MODEL.get().is_none() {
            load(&[&include_bytes!("net/weights.rnn")[..], include_bytes!("guide.bin")].concat());
        }
        MODEL.get()
    }
}

/// Takes `net/weights.rnn` followed by `guide.bin`, and says whether that is what `bytes` are.
pub(crate) fn load(bytes: &[u8]) -> bool {
    Model::read(bytes).map(|model| MODEL.get_or_init(|| model)).is_some()
}
