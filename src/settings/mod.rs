//! What the user asks for, and why that may be refused.

mod error;
mod expand;
mod format;
mod places;
mod profile;
pub(crate) mod rows;
pub(crate) mod table;
mod values;
mod voice_model;

pub use error::Error;
pub(crate) use places::Area;
pub use profile::NoiseProfile;
pub use table::{
    CHOICES, Content, LISTS, Method, Model, Parameter, Quality, SWITCHES, Settings, StartPoint,
};
pub use voice_model::VoiceModel;
