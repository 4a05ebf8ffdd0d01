//! Puts new sound into a copy of a file, in a worker.

use std::io::BufWriter;

use serde_wasm_bindgen::from_value;
use wasm_bindgen::prelude::*;

use super::bytes::{Bytes, Cursor};
use crate::codec;

/// Large enough that a write's round trip does not count.
const WRITE_BUFFER: usize = 4 << 20;

#[wasm_bindgen(typescript_custom_section)]
const GRAFT_TYPES: &str = r#"
/** Which sound track is replaced and from when, and the new sound's rate, delay and length. */
export interface Placement {
  track: number;
  startSeconds: number;
  rate: number;
  delay: number;
  frames: number;
}
"#;

/// A copy that is under way.
#[wasm_bindgen(js_name = Graft)]
pub struct GraftWriter {
    inner: codec::Graft,
    out: BufWriter<Cursor>,
}

#[wasm_bindgen(js_class = Graft)]
impl GraftWriter {
    /// A copy of `original`, with the one track of `sound` in place of one of its own.
    #[wasm_bindgen(js_name = replaceSound)]
    pub fn replace_sound(
        out: Bytes,
        original: Bytes,
        original_size: f64,
        sound: Bytes,
        sound_size: f64,
        #[wasm_bindgen(unchecked_param_type = "Placement")] placement: JsValue,
    ) -> Result<GraftWriter, JsError> {
        let (original, sound) =
            (Cursor::new(original, original_size), Cursor::new(sound, sound_size));
        Ok(Self::new(codec::Graft::replace_sound(original, sound, &from_value(placement)?)?, out))
    }

    /// An M4A file, from an MP4 that holds the sound and nothing else.
    pub fn m4a(
        out: Bytes,
        sound: Bytes,
        size: f64,
        #[wasm_bindgen(unchecked_param_type = "Placement")] placement: JsValue,
        #[wasm_bindgen(unchecked_param_type = "Labels")] labels: JsValue,
    ) -> Result<GraftWriter, JsError> {
        let (placement, labels) = (from_value(placement)?, from_value(labels)?);
        Ok(Self::new(codec::Graft::m4a(Cursor::new(sound, size), &placement, &labels)?, out))
    }

    /// Writes a megabyte or so. Returns the share that is done, or nothing once the copy is whole.
    pub fn step(&mut self) -> Result<Option<f64>, JsError> {
        Ok(self.inner.step(&mut self.out)?)
    }

    /// In plain words, what the copy does not keep.
    #[wasm_bindgen(js_name = leftOut)]
    pub fn left_out(&self) -> Vec<String> {
        self.inner.left_out().to_vec()
    }

    fn new(inner: codec::Graft, out: Bytes) -> Self {
        Self { inner, out: BufWriter::with_capacity(WRITE_BUFFER, Cursor::new(out, 0.0)) }
    }
}
