use std::cell::OnceCell;
use std::sync::Arc;

use super::{Clip, paper};

/// A noisy clip, with what has been learnt about it that no setting changes. Each part is worked out
/// when first needed, so keeping this between runs makes a restart quick.
pub(crate) struct Analysis {
    clip: Arc<Clip>,
    white_level: OnceCell<f64>,
}

impl Analysis {
    pub fn new(clip: Clip) -> Self {
        Self { clip: Arc::new(clip), white_level: OnceCell::new() }
    }

    pub fn clip(&self) -> &Arc<Clip> {
        &self.clip
    }

    /// The RMS of the noise, supposing that it is white.
    pub fn white_level(&self) -> f64 {
        *self.white_level.get_or_init(|| paper::estimate_level(&self.clip))
    }
}
