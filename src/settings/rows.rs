//! What the rows of the [table](super::table) hold.

use serde::Serialize;

use super::{Error, Method, Model, Parameter, Settings};
use Group::{Fbdc, LineSearch, Main, Run, Schedule};
use Scale::Integer;

/// The row of a choice between named options. The first option is the default.
#[derive(Debug, Serialize)]
pub struct Choice {
    /// The key in JavaScript and in links. The flag is the same in kebab case.
    pub name: &'static str,
    /// The name that people see.
    pub label: &'static str,
    /// One line of help.
    pub help: &'static str,
    /// Where it is shown.
    pub group: Group,
    /// What can be chosen.
    pub options: &'static [Alternative],
    /// The name of the option in force.
    #[serde(skip)]
    pub get: fn(&Settings) -> &'static str,
    /// Chooses an option by its name.
    #[serde(skip)]
    pub set: fn(&mut Settings, &str) -> Result<(), Error>,
}

/// An option of a [`Choice`].
#[derive(Debug, Serialize)]
pub struct Alternative {
    /// Its name in flags, links and JavaScript.
    pub name: &'static str,
    /// The name that people see.
    pub label: &'static str,
    /// One line of help.
    pub help: &'static str,
}

/// The row of a switch, which is off by default.
#[derive(Debug, Serialize)]
pub struct Switch {
    /// The key in JavaScript and in links. The flag is the same in kebab case.
    pub name: &'static str,
    /// The name that people see.
    pub label: &'static str,
    /// One line of help.
    pub help: &'static str,
    /// Where it is shown.
    pub group: Group,
    /// Whether it is on.
    #[serde(skip)]
    pub get: fn(&Settings) -> bool,
    /// Turns it on or off.
    #[serde(skip)]
    pub set: fn(&mut Settings, bool),
}

/// The row of a list of positive numbers, which is empty by default.
#[derive(Debug, Serialize)]
pub struct List {
    /// The key in JavaScript and in links. The flag is the same in kebab case.
    pub name: &'static str,
    /// The unit of the numbers.
    pub unit: &'static str,
    /// One line of help.
    pub help: &'static str,
    /// Where it is shown.
    pub group: Group,
    /// The numbers.
    #[serde(skip)]
    pub get: fn(&Settings) -> &[f64],
    /// Replaces them.
    #[serde(skip)]
    pub set: fn(&mut Settings, Vec<f64>),
}

impl List {
    /// Whether the list may hold `value`. A time or the edge of a box can be 0, and a pitch cannot.
    pub fn admits(&self, value: f64) -> bool {
        value.is_finite() && (value > 0.0 || (value == 0.0 && self.unit != "Hz"))
    }
}

/// The row of a number.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct Spec {
    /// The key in JavaScript and in links. The flag is the same in kebab case.
    pub name: &'static str,
    /// The name that people see.
    pub label: &'static str,
    /// The paper's symbol, or the unit.
    pub symbol: &'static str,
    /// One line of help.
    pub help: &'static str,
    /// The least value.
    pub min: f64,
    /// The greatest value.
    pub max: f64,
    /// How a slider covers the range.
    pub scale: Scale,
    /// Where it is shown.
    pub group: Group,
    #[serde(skip)]
    pub(super) studio: Preset,
    #[serde(skip)]
    pub(super) paper: Preset,
}

/// How a slider covers a range.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Scale {
    /// In equal steps.
    Linear,
    /// In equal ratios.
    Log,
    /// In whole numbers, the only valid values.
    Integer,
}

/// What a setting steers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Group {
    /// What anyone who cleans a file may want.
    Main,
    /// How the whole result is finished.
    Publish,
    /// Which findings are acted on.
    Findings,
    /// How damage is found and mended.
    Repair,
    /// The DC program.
    Model,
    /// When to stop.
    Run,
    /// The step sizes of every method but FBDC.
    Schedule,
    /// The line search.
    LineSearch,
    /// FBDC.
    Fbdc,
}

impl Group {
    /// Whether `method` reads the group's parameters.
    pub fn steers(self, method: Method) -> bool {
        match self {
            Main | Self::Publish | Self::Findings | Self::Repair | Self::Model | Run => true,
            Schedule => method != Method::Fbdc,
            LineSearch => method == Method::LineSearch,
            Fbdc => method == Method::Fbdc,
        }
    }
}

/// A parameter's default under one model.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Preset {
    /// The model ignores it.
    Unused,
    /// It has no value unless given one; the word says what happens then.
    Auto(&'static str),
    /// This value.
    Is(f64),
}

impl Spec {
    /// The row of `parameter`.
    pub fn of(parameter: Parameter) -> &'static Self {
        parameter.spec()
    }

    /// The default under `model`.
    pub fn preset(&self, model: Model) -> Preset {
        match model {
            Model::Studio => self.studio,
            Model::Paper => self.paper,
        }
    }

    pub(super) fn admits(&self, value: f64) -> bool {
        (self.min..=self.max).contains(&value) && (self.scale != Integer || value.fract() == 0.0)
    }

    pub(super) fn condition(&self) -> String {
        let kind = if self.scale == Integer { "a whole number" } else { "a number" };
        format!("{kind} from {} to {}", self.min, self.max)
    }
}

impl std::str::FromStr for Parameter {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Error::find("setting", name, Self::ALL, |parameter| parameter.spec().name)
    }
}
