use super::Task;
use super::editing::Edit;
use crate::audio::Clip;
use crate::settings::Parameter;
use crate::survey::offset;

/// Removes a DC offset. It has no character to keep, so any reduction but 0 removes all of it.
pub(crate) struct Offset;

impl Edit for Offset {
    const NAME: &str = "offset";

    /// By channel, whether it has one.
    type Plan = Vec<bool>;

    fn plan(Task { settings, survey, .. }: &Task) -> Option<Vec<bool>> {
        let found: Vec<bool> = survey.offsets.iter().map(|&offset| offset != 0.0).collect();
        let wanted = !settings.keep_offset && settings.get(Parameter::Reduction) != Some(0.0);
        (wanted && found.contains(&true)).then_some(found)
    }

    fn apply(clip: &Clip, found: &Vec<bool>) -> Clip {
        let mut samples = clip.samples().to_vec();
        for (signal, _) in
            samples.chunks_mut(clip.frames().max(1)).zip(found).filter(|(_, found)| **found)
        {
            offset::subtract(signal, clip.rate());
        }
        clip.with_samples(samples)
    }
}
