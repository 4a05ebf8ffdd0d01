//! DeepFilterNet3, which is a module of its own. A worker hands its `enhance` to the solver's module.

use wasm_bindgen::prelude::*;

/// The model, loaded.
#[wasm_bindgen]
pub struct DeepFilter(crate::deep_filter::DeepFilter);

#[wasm_bindgen]
impl DeepFilter {
    /// Throws unless `archive` is the makers' file.
    #[wasm_bindgen(constructor)]
    pub fn new(archive: &[u8]) -> Result<DeepFilter, JsError> {
        Ok(Self(crate::deep_filter::DeepFilter::new(archive)?))
    }

    /// The speech in a mono signal whose RMS is near 1.
    pub fn enhance(&self, signal: &[f32], rate: u32) -> Option<Vec<f32>> {
        self.0.enhance(signal, rate)
    }
}
