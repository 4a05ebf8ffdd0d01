use super::{Declaration, Edit, Task};
use crate::audio::Clip;
use crate::settings::Parameter;
use crate::survey::damage::Marks;
use crate::survey::offset;

/// Removes a DC offset. Unlike noise, some of it is never wanted back, so any reduction but 0 removes it all.
pub(crate) struct Offset;

impl Declaration for Offset {
    const NAME: &str = "offset";
    /// The offset is a running median over about this long.
    const CONTEXT_SECONDS: f64 = 2.0;

    /// The channels from which to remove it.
    type Config = Vec<usize>;

    fn config(Task { settings, survey, .. }: &Task) -> Vec<usize> {
        let wanted = !settings.keep_offset && settings.get(Parameter::Reduction) != Some(0.0);
        (0..survey.offsets.len()).filter(|&c| wanted && survey.offsets[c] != 0.0).collect()
    }
}

impl Edit for Offset {
    fn apply(clip: &Clip, channels: &Vec<usize>, _: u64, _: &mut Marks) -> Option<Clip> {
        if channels.is_empty() {
            return None;
        }
        let mut samples = clip.samples().to_vec();
        for (channel, signal) in samples.chunks_mut(clip.frames().max(1)).enumerate() {
            if channels.contains(&channel) {
                offset::subtract(signal, clip.rate());
            }
        }
        Some(clip.with_samples(samples))
    }
}
