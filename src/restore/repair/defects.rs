//! The damage of one channel as one list, and the regions into which it falls.

use std::ops::Range;

use crate::audio::order::sort_by;
use crate::survey::damage::Marks;

/// What a click may have disturbed before its core, in seconds.
const LEAD: f64 = 0.000_2;
/// The tail of a bright click and of a dull one, as multiples of the core.
const BRIGHT_TAIL: usize = 2;
const DULL_TAIL: usize = 8;
/// The longest tail, in seconds.
const LONGEST_TAIL: f64 = 0.008;
/// Damage that lies further apart than this many seconds is solved apart.
const APART: f64 = 0.25;

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Kind {
    /// The true sample lies beyond the ceiling of its side.
    Clipped,
    /// Nothing is known of the true sample.
    Gap,
    /// A burst was added to the `core`, and may have disturbed the rest.
    Click { core: Range<usize>, is_dull: bool },
    /// A faint burst may have been added.
    Tick,
}

/// Samples that may change.
#[derive(Debug, Clone)]
pub(super) struct Defect {
    pub span: Range<usize>,
    pub kind: Kind,
}

/// The defects of a signal of `len` samples with `padding` on either side, in the order of their starts.
/// `gaps` are to be filled whatever they hold. The padding is a gap too: taken for silence, it would
/// make a sudden edge that the sound does not have.
pub(super) fn list(
    marks: &Marks,
    gaps: &[Range<usize>],
    len: usize,
    padding: usize,
    rate: u32,
) -> Vec<Defect> {
    let samples = |seconds: f64| (seconds * f64::from(rate)).ceil() as usize;
    let of_kind =
        |kind: Kind| move |span: &Range<usize>| Defect { span: span.clone(), kind: kind.clone() };
    let clicks = marks.clicks.iter().map(|click| {
        let core = click.core.clone();
        let times = if click.is_dull { DULL_TAIL } else { BRIGHT_TAIL };
        let tail = (times * core.len()).min(samples(LONGEST_TAIL));
        let span = core.start.saturating_sub(samples(LEAD))..len.min(core.end + tail);
        Defect { span, kind: Kind::Click { core, is_dull: click.is_dull } }
    });
    let mut defects: Vec<Defect> = (marks.clipped.iter().map(of_kind(Kind::Clipped)))
        .chain(marks.dropouts.iter().chain(gaps).map(of_kind(Kind::Gap)))
        .chain(marks.ticks.iter().map(of_kind(Kind::Tick)))
        .chain(clicks)
        .collect();
    let shift = |span: &mut Range<usize>| *span = span.start + padding..span.end + padding;
    for Defect { span, kind } in &mut defects {
        shift(span);
        if let Kind::Click { core, .. } = kind {
            shift(core);
        }
    }
    defects.extend([0..padding, len + padding..len + 2 * padding].iter().map(of_kind(Kind::Gap)));
    sort_by(&mut defects, |defect| defect.span.start as f64);
    defects
}

/// The defects that reach into `inner`, split where there is a long way to the next.
pub(super) fn clusters(defects: &[Defect], inner: &Range<usize>, rate: u32) -> Vec<Range<usize>> {
    let apart = (APART * f64::from(rate)) as usize;
    let (mut clusters, mut end) = (Vec::<Range<usize>>::new(), 0);
    let is_inside =
        |defect: &Defect| defect.span.start < inner.end && defect.span.end > inner.start;
    for (index, defect) in defects.iter().enumerate().filter(|(_, defect)| is_inside(defect)) {
        match clusters.last_mut() {
            Some(cluster) if defect.span.start <= end + apart => cluster.end = index + 1,
            _ => clusters.push(index..index + 1),
        }
        end = end.max(defect.span.end);
    }
    clusters
}
