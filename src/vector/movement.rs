/// What a dual step did to its vector.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Movement {
    /// `‖new − old‖²`.
    pub distance_squared: f64,
    /// `‖new‖²`.
    pub norm_squared: f64,
}

impl std::ops::AddAssign for Movement {
    fn add_assign(&mut self, other: Self) {
        self.distance_squared += other.distance_squared;
        self.norm_squared += other.norm_squared;
    }
}
