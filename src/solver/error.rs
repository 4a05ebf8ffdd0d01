/// Why a method could not start.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting breaks a condition that convergence depends on.
    #[error("{name} must be {condition}")]
    #[non_exhaustive]
    Setting {
        /// The setting's field name.
        name: &'static str,
        /// What it must satisfy.
        condition: &'static str,
    },
    /// A vector does not fit the operators.
    #[error("{name} has length {found}, but the operators need {expected}")]
    #[non_exhaustive]
    Length {
        /// Which vector.
        name: &'static str,
        /// Its length.
        found: usize,
        /// The length that it should have.
        expected: usize,
    },
}

pub(super) fn require(ok: bool, name: &'static str, condition: &'static str) -> Result<(), Error> {
    if ok { Ok(()) } else { Err(Error::Setting { name, condition }) }
}

pub(super) fn require_positive(value: f64, name: &'static str) -> Result<(), Error> {
    require(value > 0.0 && value.is_finite(), name, "positive and finite")
}

pub(super) fn require_bound(value: f64, name: &'static str) -> Result<(), Error> {
    require(value >= 0.0 && value.is_finite(), name, "finite and not negative")
}

pub(super) fn require_len(found: usize, expected: usize, name: &'static str) -> Result<(), Error> {
    if found == expected { Ok(()) } else { Err(Error::Length { name, found, expected }) }
}
