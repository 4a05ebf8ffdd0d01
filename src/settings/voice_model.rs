//! A strong model of speech that the user supplies.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// Takes a mono signal with an RMS near 1 and its rate, and gives the speech in it, without delay.
type Enhance = dyn Fn(&[f32], u32) -> Option<Vec<f32>> + Send + Sync + RefUnwindSafe;

/// DeepFilterNet3, for [`Settings::voice_model`](super::Settings::voice_model). With the crate's feature
/// `deep-filter`, `VoiceModel::from_archive` reads it. It is cheap to clone.
#[derive(Clone)]
pub struct VoiceModel(Arc<Enhance>);

impl VoiceModel {
    pub(crate) fn new(
        enhance: impl Fn(&[f32], u32) -> Option<Vec<f32>> + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        Self(Arc::new(enhance))
    }

    /// One that changes nothing, to learn where the model would be used without the time that it takes.
    pub(crate) fn passing() -> Self {
        Self::new(|signal, _| Some(signal.to_vec()))
    }

    /// `None` if it fails, and the built-in model then stands alone.
    pub(crate) fn enhance(&self, signal: &[f32], rate: u32) -> Option<Vec<f32>> {
        let is_whole = |speech: &Vec<f32>| {
            speech.len() == signal.len() && speech.iter().all(|v| v.is_finite())
        };
        (self.0)(signal, rate).filter(is_whole)
    }
}

/// One file alone is accepted, so any two are the same.
impl PartialEq for VoiceModel {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl fmt::Debug for VoiceModel {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("DeepFilterNet3")
    }
}
