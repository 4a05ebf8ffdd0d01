//! Edits that subtract a disturbance which the survey's detectors can give sample by sample.

use std::marker::PhantomData;

use super::{Declaration, Edit, Task};
use crate::audio::Clip;
use crate::survey::damage::{Detector, Excess, Marks};

/// Subtracts what `D` finds. It marks that even where the settings keep it.
pub(crate) struct Subtracting<D>(PhantomData<D>);

impl<D: Detector> Declaration for Subtracting<D> {
    const NAME: &str = D::KIND.name();
    /// A disturbance is told from sound by what is usual around it.
    const CONTEXT_SECONDS: f64 = 2.0;
    /// Whether it is kept.
    type Config = bool;

    fn config(task: &Task) -> bool {
        D::KIND.is_kept(task.settings)
    }
}

impl<D: Detector> Edit for Subtracting<D> {
    fn apply(clip: &Clip, &is_kept: &bool, _: u64, marks: &mut Marks) -> Option<Clip> {
        let found = D::find(clip);
        marks.disturbed = found.iter().map(|excess| (D::KIND, excess.span())).collect();
        if is_kept { None } else { Excess::subtracted(clip, &found) }
    }
}
