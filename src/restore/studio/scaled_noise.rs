use std::sync::Arc;

use crate::survey::noise::Estimate;

/// A recording's noise, and how to bring it into the model's units.
pub(super) struct ScaledNoise {
    pub estimate: Arc<Estimate>,
    /// The factor from samples to the model's units.
    pub gain: f64,
    /// The channels that share their gains. Each is in one group.
    pub groups: Vec<Vec<usize>>,
}
