use std::ops::Range;
use std::sync::Arc;

use crate::audio::Clip;
use crate::restore::{Tail, Task};
use crate::settings::Settings;
use crate::survey::Survey;

/// Some sound, and its place in a recording.
#[derive(Clone)]
pub(super) struct View {
    /// The inner frames with their context.
    pub clip: Arc<Clip>,
    /// The frames of `clip` that are to be restored.
    pub inner: Range<usize>,
    /// The frame of the recording at which `clip` begins.
    pub first: u64,
    pub survey: Arc<Survey>,
    pub tail: Option<Arc<Tail>>,
}

impl View {
    pub fn task<'a>(&'a self, settings: &'a Settings) -> Task<'a> {
        Task {
            settings,
            survey: &self.survey,
            inner: self.inner.clone(),
            first: self.first,
            tail: self.tail.as_deref(),
        }
    }

    /// The inner frames alone.
    pub fn cropped(&self) -> Arc<Clip> {
        Clip::cropped(&self.clip, &self.inner)
    }

    /// The same with at most `seconds` of context on each side.
    pub fn narrowed(&self, seconds: f64) -> Self {
        let context = (seconds * f64::from(self.clip.rate())) as usize;
        let start = self.inner.start.saturating_sub(context);
        let end = self.clip.frames().min(self.inner.end + context);
        Self {
            clip: Clip::cropped(&self.clip, &(start..end)),
            inner: self.inner.start - start..self.inner.end - start,
            first: self.first + start as u64,
            ..self.clone()
        }
    }
}
