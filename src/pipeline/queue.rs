use super::segments::Segment;
use crate::audio::Clip;

/// The frames of a recording from `start` on.
pub(super) struct Queue {
    channels: Vec<Vec<f32>>,
    start: u64,
}

impl Queue {
    pub fn new(channels: usize) -> Self {
        Self { channels: vec![Vec::new(); channels], start: 0 }
    }

    pub fn end(&self) -> u64 {
        self.start + self.channels[0].len() as u64
    }

    pub fn push(&mut self, clip: &Clip) {
        for (index, channel) in self.channels.iter_mut().enumerate() {
            channel.extend_from_slice(clip.channel(index));
        }
    }

    pub fn planar(&self) -> Vec<f32> {
        self.channels.concat()
    }

    /// Forgets what comes before `segment`, and returns its planar samples with their context.
    pub fn take(&mut self, segment: &Segment) -> Vec<f32> {
        let frames = (segment.context.end - segment.context.start) as usize;
        let mut samples = Vec::with_capacity(frames * self.channels.len());
        for channel in &mut self.channels {
            channel.drain(..(segment.context.start - self.start) as usize);
            samples.extend_from_slice(&channel[..frames]);
        }
        self.start = segment.context.start;
        samples
    }
}
