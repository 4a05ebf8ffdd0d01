//! Reading and setting the numbers of [`Settings`].

use super::rows::Preset;
use super::{Error, Model, Parameter, Settings, StartPoint};

/// From the recording, Studio's residuals fall to this in thirty steps or so, and its result
/// is then as good as the limit.
const CLIMB_TOLERANCE: f64 = 0.002;
/// In a clean recording, rounding can keep them above that.
const CLIMB_ITERATIONS: f64 = 100.0;

/// The parameters that have been set.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Given([Option<f64>; Parameter::ALL.len()]);

impl Default for Given {
    fn default() -> Self {
        Self([None; Parameter::ALL.len()])
    }
}

impl Settings {
    /// The longest stretch that [`fill`](Self::fill) may name, in seconds.
    pub const LONGEST_FILL: f64 = 0.1;

    /// The defaults of `model`.
    pub fn for_model(model: Model) -> Self {
        Self { model, ..Self::default() }
    }

    /// These settings with repair on, and all that is not damage kept.
    #[must_use]
    pub fn repair_alone(self) -> Self {
        let (model, remove_hz) = (Model::Studio, Vec::new());
        Self {
            repair: true,
            keep_noise: true,
            keep_offset: true,
            keep_tones: true,
            remove_echo: false,
            model,
            remove_hz,
            ..self
        }
    }

    /// Whether they are such as [`repair_alone`](Self::repair_alone) gives.
    pub(crate) fn is_repair_alone(&self) -> bool {
        *self == self.clone().repair_alone()
    }

    /// Whether the noise, the offset and the tones all stay. An echo then stays too, unless it is asked for.
    pub(crate) fn keeps_all_but_damage(&self) -> bool {
        self.keep_noise && self.keep_offset && self.keep_tones
    }

    /// Sets a parameter, if `value` is within its range.
    pub fn set(&mut self, parameter: Parameter, value: f64) -> Result<(), Error> {
        if !parameter.spec().admits(value) {
            return Err(Error::OutOfRange { parameter, value });
        }
        self.given.0[parameter as usize] = Some(value);
        Ok(())
    }

    /// [`set`](Self::set), for chaining.
    pub fn with(mut self, parameter: Parameter, value: f64) -> Result<Self, Error> {
        self.set(parameter, value).map(|()| self)
    }

    /// These settings, with a parameter as `other` has it.
    pub(crate) fn taking(mut self, parameter: Parameter, other: &Self) -> Self {
        self.given.0[parameter as usize] = other.given(parameter);
        self
    }

    /// The value in force: `None` if the model ignores the parameter or works it out for itself.
    pub fn get(&self, parameter: Parameter) -> Option<f64> {
        match self.preset(parameter) {
            Preset::Unused => None,
            Preset::Auto(_) => self.given(parameter),
            Preset::Is(value) => self.given(parameter).or(Some(value)),
        }
    }

    /// The default of a parameter, under the model and the start.
    pub(crate) fn preset(&self, parameter: Parameter) -> Preset {
        let climbs = self.model == Model::Studio && self.start == StartPoint::Recording;
        match parameter {
            Parameter::Iterations if climbs => Preset::Is(CLIMB_ITERATIONS),
            Parameter::Tolerance if climbs => Preset::Is(CLIMB_TOLERANCE),
            // The long first step suits the pilot's duals.
            Parameter::FirstStep if climbs => Preset::Auto("as the rest"),
            _ => parameter.spec().preset(self.model),
        }
    }

    pub(super) fn given(&self, parameter: Parameter) -> Option<f64> {
        self.given.0[parameter as usize]
    }

    /// The value of a parameter that has a default under the model.
    pub(crate) fn value(&self, parameter: Parameter) -> f64 {
        self.get(parameter).expect("the table gives this parameter a default")
    }
}
