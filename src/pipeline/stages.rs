//! Which stages there are, and in which order.

use crate::restore::{Declaration, Echo, Editing, Offset, Paper, Repair, Solving, Stage, Studio};
use crate::restore::{Erase, Subtracting, Task, Tones};
use crate::settings::{Model, Settings};
use crate::survey::damage::{Dips, Interference, Plosives};
use Removal::{Damage, Limited, Whole};

/// Every stage, in the order in which the samples pass them. Any settings run at least one.
pub(super) const ALL: &[Entry] = &[
    // A phone's bursts would pass for clicks. A thump may have clipped, and must keep its flat top until that is mended.
    Entry::of::<Editing<Subtracting<Interference>>>(Whole, |settings| settings.repair),
    Entry::of::<Repair>(Damage, |settings| settings.repair || !settings.fill.is_empty()),
    Entry::of::<Editing<Subtracting<Dips>>>(Whole, |settings| settings.repair),
    Entry::of::<Editing<Subtracting<Plosives>>>(Whole, |settings| settings.repair),
    Entry::of::<Erase>(Damage, |settings| !settings.erase.is_empty()),
    Entry::of::<Editing<Offset>>(Whole, uses_studio),
    Entry::of::<Editing<Tones>>(Limited, uses_studio),
    Entry::of::<Echo>(Limited, uses_studio),
    Entry::of::<Solving<Studio>>(Limited, uses_studio),
    Entry::of::<Solving<Paper>>(Limited, |settings| settings.model == Model::Paper),
];

fn uses_studio(settings: &Settings) -> bool {
    settings.model == Model::Studio && !settings.is_repair_alone()
}

/// What a stage removes, which decides how the mix treats it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Removal {
    /// Damage. Sound takes its place, even in digital silence, and none of it is put back.
    Damage,
    /// A fault, of which nothing is put back.
    Whole,
    /// Noise, of which the mix puts back what the reduction limit asks for.
    Limited,
}

/// A kind of stage, with what it declares.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub name: &'static str,
    pub context_seconds: f64,
    pub removal: Removal,
    /// Whether these settings ask for it.
    pub runs: fn(&Settings) -> bool,
    /// Whether its result for the first task will not do for the second.
    pub is_outdated: fn(&Task, &Task) -> bool,
    pub create: fn() -> Box<dyn Stage>,
}

impl Entry {
    pub const fn of<S: Stage + Declaration + Default + 'static>(
        removal: Removal,
        runs: fn(&Settings) -> bool,
    ) -> Self {
        Self {
            name: S::NAME,
            context_seconds: S::CONTEXT_SECONDS,
            removal,
            runs,
            is_outdated: |old, new| S::config(old) != S::config(new),
            create: || Box::<S>::default(),
        }
    }
}

/// The most context that any of `stages` needs, in seconds. It ignores the settings, so that a segment
/// that has been read serves them all.
pub(super) fn longest_context(stages: &[Entry]) -> f64 {
    stages.iter().map(|entry| entry.context_seconds).fold(0.0, f64::max)
}
