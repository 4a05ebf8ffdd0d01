//! The JavaScript bindings. They convert and call, and nothing else.
//!
//! Only [`api`] is stable. The rest serves the page, which is always built together with it.

use wasm_bindgen::prelude::*;

#[cfg(feature = "web")]
pub mod api;
#[cfg(feature = "web-codec")]
mod bytes;
#[cfg(feature = "web-codec")]
mod codec;
#[cfg(feature = "web")]
mod convert;
#[cfg(feature = "web-deep-filter")]
mod deep_filter;
#[cfg(feature = "web")]
mod finish;
#[cfg(feature = "web")]
mod forecast;
#[cfg(feature = "web-codec")]
mod graft;
#[cfg(feature = "web")]
mod lab;
#[cfg(feature = "web")]
mod mix;
#[cfg(feature = "web")]
mod row;
#[cfg(feature = "web")]
mod run;
#[cfg(feature = "web")]
mod segments;
#[cfg(feature = "web")]
mod survey;
#[cfg(feature = "web")]
mod synthetic;
#[cfg(feature = "web")]
mod table;
#[cfg(feature = "web")]
pub mod voice;

#[wasm_bindgen(start)]
fn start() {
    console_error_panic_hook::set_once();
}
