/// How repair solves.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct RepairOptions {
    /// The steps of a descent, as a multiple of the standard quality's.
    pub effort: f64,
    /// Whether to take the mean of several descents.
    pub multi_start: bool,
    /// Whether the program has its `f`. The Lab goes without, to show what that is worth.
    pub concave: bool,
    /// Whether the method has inertia, likewise.
    pub inertia: bool,
}
