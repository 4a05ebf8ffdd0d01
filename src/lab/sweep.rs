use serde::{Serialize, Serializer};

use crate::denoise::{Method, Parameter};

/// One of the paper's tables of ISNR over two parameters.
#[derive(Debug, Serialize)]
pub struct Sweep {
    /// The method that it runs.
    #[serde(serialize_with = "method_name")]
    pub method: Method,
    /// The parameter that changes from row to row.
    pub rows: Axis,
    /// The parameter that changes from column to column.
    pub columns: Axis,
}

/// A parameter and the values that it takes.
#[derive(Debug, Serialize)]
pub struct Axis {
    /// The parameter.
    #[serde(serialize_with = "parameter_name")]
    pub parameter: Parameter,
    /// Its values, rising.
    pub values: &'static [f64],
}

/// The paper's grids: `r₁ × r₂`, `γ × α/γ` and `ν × η`.
pub const SWEEPS: &[Sweep] = &[
    Sweep {
        method: Method::Adaptive,
        rows: axis(Parameter::Fidelity, &[4.0, 8.0, 9.0, 10.0, 11.0, 12.0, 16.0, 24.0]),
        columns: axis(Parameter::Concavity, &[0.0, 0.2, 0.4, 0.6, 0.8]),
    },
    Sweep {
        method: Method::Adaptive,
        rows: axis(Parameter::Smoothing, &[0.05, 0.1, 0.15, 0.2]),
        columns: axis(Parameter::Inertia, &[1.0 / 64.0, 1.0 / 32.0, 1.0 / 16.0, 1.0 / 8.0, 0.25]),
    },
    Sweep {
        method: Method::LineSearch,
        rows: axis(Parameter::FirstTrial, &[0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]),
        columns: axis(Parameter::Backtracking, &[1.1, 1.3, 1.5, 1.7]),
    },
];

const fn axis(parameter: Parameter, values: &'static [f64]) -> Axis {
    Axis { parameter, values }
}

fn method_name<S: Serializer>(method: &Method, to: S) -> Result<S::Ok, S::Error> {
    to.serialize_str(method.name())
}

fn parameter_name<S: Serializer>(parameter: &Parameter, to: S) -> Result<S::Ok, S::Error> {
    to.serialize_str(parameter.spec().name)
}
