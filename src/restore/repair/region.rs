//! A piece of one channel around a cluster of defects, in the units in which it is solved.

use std::ops::Range;

use super::defects::{Defect, Kind};
use super::peaks::LikelyPeaks;
use super::windows;
use crate::prox::Bounds;
use crate::survey::damage::Ceilings;

/// A sample in a gap or a click lies within this many times the region's peak.
const OTHER_HEADROOM: f32 = 2.0;
/// Where more than this share of the samples clipped, that alone makes the spectrum dense.
const LIGHT: f64 = 0.08;
/// So does a sample rate under this. And a region of under so many seconds may have no frame free of clipping.
const WIDE_RATE: u32 = 32_000;
const LONG: usize = 2;

pub(super) struct Region {
    /// Where it begins in its channel.
    pub start: usize,
    pub rate: u32,
    /// The factor that gives the sound around the defects unit power.
    pub gain: f64,
    /// The recording times `gain`.
    pub u: Vec<f32>,
    /// The starting point: the same with gaps empty and clicks bridged.
    pub initial: Vec<f32>,
    /// The samples that this region is to mend, in order.
    pub own: Vec<Range<usize>>,
    /// The samples near clicks that have no other defect, in order, and whether the click is dull.
    pub near_clicks: Vec<(Range<usize>, bool)>,
    /// Those of its own samples that are gaps.
    pub gaps: Vec<Range<usize>>,
    /// The share of the samples between its first defect and its last that are clipped.
    pub clipped: f64,
    /// If few are, the [density](windows::density) of the sound, and else 0.
    pub density: f64,
    defects: Vec<Defect>,
    ceilings: [f32; 2],
}

impl Region {
    /// Takes the longest window on either side of `defects[own]`. Other defects there are left free too, so
    /// that they do not mislead it.
    pub fn new(
        signal: &[f32],
        defects: &[Defect],
        own: Range<usize>,
        rate: u32,
        ceilings: Ceilings,
    ) -> Self {
        let margin = windows::longest(rate);
        let first = defects[own.start].span.start;
        let last =
            defects[own.clone()].iter().fold(first, |last, defect| last.max(defect.span.end));
        let (start, end) = (first.saturating_sub(margin), signal.len().min(last + margin));
        let local = |span: &Range<usize>| {
            span.start.clamp(start, end) - start..span.end.clamp(start, end) - start
        };
        let localise = |defect: &Defect| Defect {
            span: local(&defect.span),
            kind: if let Kind::Click { core, is_dull } = &defect.kind {
                Kind::Click { core: local(core), is_dull: *is_dull }
            } else {
                defect.kind.clone()
            },
        };
        let own: Vec<Defect> = defects[own].iter().map(localise).collect();
        let defects: Vec<Defect> =
            defects.iter().map(localise).filter(|defect| !defect.span.is_empty()).collect();

        let mut initial = signal[start..end].to_vec();
        for defect in &defects {
            match &defect.kind {
                Kind::Clipped | Kind::Tick => {}
                Kind::Gap => initial[defect.span.clone()].fill(0.0),
                Kind::Click { core, .. } => bridge(&mut initial, core),
            }
        }
        let near = local(&(first.saturating_sub(margin / 8)..last + margin / 8));
        let energy: f64 = initial[near.clone()].iter().map(|&v| f64::from(v).powi(2)).sum();
        let peak = signal[start..end].iter().fold(f32::MIN_POSITIVE, |peak, v| peak.max(v.abs()));
        // A click in silence leaves no power to go by.
        let gain = (energy / near.len() as f64).sqrt().max(1e-4 * f64::from(peak)).recip();
        let scale =
            |v: f32| Some((f64::from(v) * gain) as f32).filter(|v| v.abs() > 1e-9).unwrap_or(0.0);
        initial.iter_mut().for_each(|v| *v = scale(*v));

        let spans = |kind: Kind| {
            own.iter().filter(move |defect| defect.kind == kind).map(|defect| defect.span.clone())
        };
        let clipped =
            spans(Kind::Clipped).map(|span| span.len()).sum::<usize>() as f64 / near.len() as f64;
        let is_light = clipped > 0.0
            && clipped < LIGHT
            && rate >= WIDE_RATE
            && near.len() >= LONG * rate as usize;
        Self {
            density: if is_light { windows::density(&initial[near], rate) } else { 0.0 },
            start,
            rate,
            gain,
            u: signal[start..end].iter().map(|&v| scale(v)).collect(),
            initial,
            near_clicks: near_clicks(&defects, end - start),
            gaps: spans(Kind::Gap).collect(),
            clipped,
            own: own.iter().map(|defect| defect.span.clone()).collect(),
            defects,
            ceilings: [ceilings.upper, ceilings.lower].map(|level| scale(level.unwrap_or(0.0))),
        }
    }

    pub fn longest_gap(&self) -> usize {
        self.gaps.iter().map(Range::len).max().unwrap_or(0)
    }

    /// The signals that agree with the recording.
    pub fn bounds(&self) -> Bounds<f32> {
        let peak = self.u.iter().fold(0.0_f32, |peak, v| peak.max(v.abs()));
        let near = OTHER_HEADROOM * peak;
        let clipped = self.defects.iter().filter(|defect| defect.kind == Kind::Clipped);
        let sides = self.ceilings.iter().filter(|&&ceiling| ceiling > 0.0).count().max(1);
        let peaks =
            LikelyPeaks::new(clipped.map(|it| it.span.clone()), self.u.len(), self.rate, sides);
        let [upper, lower] = self.ceilings;
        let (mut low, mut high) = (self.u.clone(), self.u.clone());
        for defect in &self.defects {
            for n in defect.span.clone() {
                let (from, to) = match defect.kind {
                    Kind::Clipped if self.u[n] > 0.0 => (upper, upper * peaks.over_ceiling(n)),
                    Kind::Clipped => (-lower * peaks.over_ceiling(n), -lower),
                    Kind::Gap | Kind::Click { .. } | Kind::Tick => (-near, near),
                };
                (low[n], high[n]) = (low[n].min(from), high[n].max(to));
            }
        }
        Bounds::new(low, high)
    }
}

/// Draws a straight line across `span`.
fn bridge(signal: &mut [f32], span: &Range<usize>) {
    let ends = [span.start.wrapping_sub(1), span.end];
    let [from, to] = ends.map(|n| signal.get(n).copied().unwrap_or(0.0));
    for (step, v) in (1..).zip(&mut signal[span.clone()]) {
        let share = step as f32 / (span.len() + 1) as f32;
        *v = (1.0 - share) * from + share * to;
    }
}

fn near_clicks(defects: &[Defect], len: usize) -> Vec<(Range<usize>, bool)> {
    // For each sample the worst of 0: undamaged, 1: a bright click, 2: a dull one, 3: lost.
    let mut states = vec![0_u8; len];
    for defect in defects {
        let state = match defect.kind {
            Kind::Tick => 1,
            Kind::Click { is_dull, .. } => 1 + u8::from(is_dull),
            Kind::Clipped | Kind::Gap => 3,
        };
        states[defect.span.clone()].iter_mut().for_each(|old| *old = state.max(*old));
    }
    let mut end = 0;
    let span = |run: &[u8]| {
        end += run.len();
        matches!(run[0], 1 | 2).then_some((end - run.len()..end, run[0] == 2))
    };
    states.chunk_by(|a, b| a == b).filter_map(span).collect()
}
