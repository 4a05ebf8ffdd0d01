//! Which stages there are.

use crate::restore::{Editing, Offset, Paper, Repair, Solving, Stage, Studio, Tones};
use crate::settings::{Model, Settings};
use Removal::{Damage, Limited, Whole};

/// Whether the reduction limit holds for what a stage removes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Removal {
    /// It is damage, and sound takes its place, in silence too. The work is long, so it can be heard and
    /// watched while it goes on. This stage comes first.
    Damage,
    /// It is a fault, of which nothing is put back.
    Whole,
    /// It is noise. These stages come last.
    Limited,
}

/// New stages for `settings`, in the order of the samples' way. There is at least one.
pub(super) fn for_settings(settings: &Settings) -> Vec<(Box<dyn Stage>, Removal)> {
    let rest = match settings.model {
        _ if settings.is_repair_alone() => Vec::new(),
        Model::Studio => vec![
            (new::<Editing<Offset>>(), Whole),
            (new::<Editing<Tones>>(), Limited),
            (new::<Solving<Studio>>(), Limited),
        ],
        Model::Paper => vec![(new::<Solving<Paper>>(), Limited)],
    };
    let repairs = settings.repair || !settings.fill.is_empty();
    repairs.then(|| (new::<Repair>(), Damage)).into_iter().chain(rest).collect()
}

fn new<S: Stage + Default + 'static>() -> Box<dyn Stage> {
    Box::<S>::default()
}
