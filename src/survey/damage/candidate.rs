//! A click, and what is known of it while it is being judged.

use std::ops::Range;

/// One click.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Click {
    /// The burst itself.
    pub core: Range<usize>,
    /// Whether it stands out most among the low frequencies. Such a pop has been through filters, and
    /// rings on after its core.
    pub is_dull: bool,
    pub evidence: Evidence,
}

/// How much speaks for a click.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Evidence {
    /// It is mended only in a recording that crackles.
    Likely,
    /// The same, but many of these are taken to show that the recording crackles.
    Clear,
    /// It is mended even if it is the only one.
    Sure,
}

/// A click as it was detected at one sample rate. The numbers are those of its burst.
pub(super) struct Candidate {
    pub click: Click,
    pub prominence: f32,
    pub steps: [f32; 2],
    pub energy: f64,
    pub shape: Shape,
}

pub(super) enum Shape {
    /// Bright and brief.
    Tick,
    /// Bright, and too long for how little it stands out, as a shaker is.
    Rattle,
    /// Any other.
    Pop,
}
