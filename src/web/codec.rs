//! Reading and writing files in a worker.

use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};

use js_sys::{Array, Uint8Array};
use serde::Serialize;
use wasm_bindgen::prelude::*;

use crate::codec::{
    Codec, Container, FORMATS, Info, LOSSY, PacketFeed, Reader, Track, VIDEOS, Warning, Writer,
    open_track,
};
use crate::denoise::Clip;

const WRITE_BUFFER: usize = 1 << 20;

#[wasm_bindgen(typescript_custom_section)]
const FILE_TYPES: &str = r#"
export type Depth = "int16" | "int24" | "float32";

export interface Labels {
  title?: string;
  artist?: string;
  speakers: number;
}

export interface Info {
  rate: number;
  channels: number;
  frames: number;
  /** Absent if the codec is lossy. */
  depth?: Depth;
  labels: Labels;
}

/** A kind of file that can be written. Its depths rise. */
export interface Format {
  label: string;
  merit: string;
  extensions: string[];
  mediaType: string;
  depths: Depth[];
  mostChannels: number;
}

export interface Lossy {
  label: string;
  extensions: string[];
  mediaType: string;
  codec: "mp3" | "aac" | "opus" | "vorbis";
  mostChannels: number;
  goodKbps: number;
  mostKbps: number;
}

export interface Video {
  label: string;
  extensions: string[];
  mediaType: string;
  codec: Lossy["codec"];
}

/** A file's bytes. Neither method may keep the array that it is given. */
export interface Bytes {
  read?(position: number, into: Uint8Array): void;
  write?(position: number, bytes: Uint8Array<ArrayBuffer>): void;
}

/** The first frame, the frame after the last, and the bytes. */
export type Packet = [number, number, Uint8Array];
"#;

#[wasm_bindgen]
extern "C" {
    /// A file that JavaScript holds.
    #[wasm_bindgen(typescript_type = "Bytes")]
    pub type Bytes;
    #[wasm_bindgen(method, catch)]
    fn read(this: &Bytes, position: f64, into: &mut [u8]) -> Result<(), js_sys::Error>;
    #[wasm_bindgen(method, catch)]
    fn write(this: &Bytes, position: f64, bytes: &[u8]) -> Result<(), js_sys::Error>;
}

/// A file's sound track. It becomes an [`AudioReader`] or a [`PacketReader`].
#[wasm_bindgen]
pub struct AudioTrack(Track);

#[wasm_bindgen]
impl AudioTrack {
    /// Throws a message for the user.
    #[wasm_bindgen(constructor)]
    pub fn new(bytes: Bytes, size: f64) -> Result<AudioTrack, JsError> {
        Ok(Self(open_track(Cursor { bytes, position: 0, size: size as u64 })?))
    }

    /// What the file holds.
    #[wasm_bindgen(unchecked_return_type = "Info")]
    pub fn info(&self) -> Result<JsValue, JsError> {
        Ok(self.0.info().serialize(&serde_wasm_bindgen::Serializer::new())?)
    }

    /// The faults found on opening.
    pub fn warnings(&self) -> Vec<String> {
        self.0.warnings.iter().map(Warning::to_string).collect()
    }

    /// Whether any stretch is as quick to read as any other.
    #[wasm_bindgen(js_name = isUncompressed)]
    pub fn is_uncompressed(&self) -> bool {
        matches!(self.0.encoding.codec, Codec::Pcm(_))
    }

    /// The codec's name, if only the browser can decode it.
    #[wasm_bindgen(js_name = needsBrowser)]
    pub fn needs_browser(&self) -> Option<String> {
        self.0.encoding.needs_browser().map(Into::into)
    }
}

/// Decodes a track.
#[wasm_bindgen]
pub struct AudioReader(Reader);

#[wasm_bindgen]
impl AudioReader {
    /// Consumes `track`.
    #[wasm_bindgen(constructor)]
    pub fn new(track: AudioTrack) -> Result<AudioReader, JsError> {
        Ok(Self(Reader::from_track(track.0)?))
    }

    /// Planar samples.
    pub fn read(&mut self, start: f64, end: f64) -> Result<Vec<f32>, JsError> {
        Ok(self.0.read(start as u64..end as u64)?.into_samples())
    }

    /// The faults found so far.
    pub fn warnings(&self) -> Vec<String> {
        self.0.warnings().iter().map(Warning::to_string).collect()
    }
}

/// Feeds a track to WebCodecs.
#[wasm_bindgen]
pub struct PacketReader(PacketFeed);

#[wasm_bindgen]
impl PacketReader {
    /// Consumes `track`.
    #[wasm_bindgen(constructor)]
    pub fn new(track: AudioTrack) -> PacketReader {
        Self(PacketFeed::new(track.0))
    }

    /// The codec's name and its description.
    #[wasm_bindgen(unchecked_return_type = "[string, Uint8Array]")]
    pub fn codec(&self) -> Array {
        let (name, description) = self.0.track.encoding.for_web_codecs().unwrap_or_default();
        Array::of2(&name.into(), &Uint8Array::from(&description[..]))
    }

    /// The packets for a fresh decoder, with their frames counted from `start`.
    #[wasm_bindgen(unchecked_return_type = "Packet[]")]
    pub fn covering(&mut self, start: f64, end: f64) -> Result<Array, JsError> {
        let packets = self.0.covering(start as u64..end as u64)?.map(|(span, bytes)| {
            let [start, end] = [span.start, span.end].map(|frame| JsValue::from(frame as f64));
            Array::of3(&start, &end, &Uint8Array::from(bytes))
        });
        Ok(packets.collect())
    }
}

/// The tables of output formats. The build saves them, so that the menu does not wait for this module.
#[wasm_bindgen(unchecked_return_type = "[Format[], Lossy[], Video[]]")]
pub fn formats() -> Result<JsValue, JsError> {
    Ok((FORMATS, LOSSY, VIDEOS).serialize(&serde_wasm_bindgen::Serializer::new())?)
}

/// Encodes a recording.
#[wasm_bindgen]
pub struct AudioWriter {
    writer: Writer<'static>,
    source: Info,
}

#[wasm_bindgen]
impl AudioWriter {
    /// Starts a file like `source`.
    #[wasm_bindgen(constructor)]
    pub fn new(
        bytes: Bytes,
        #[wasm_bindgen(unchecked_param_type = "Info")] source: JsValue,
        extension: &str,
        #[wasm_bindgen(unchecked_param_type = "Depth")] depth: JsValue,
    ) -> Result<AudioWriter, JsError> {
        use serde_wasm_bindgen::from_value;
        let source = from_value(source)?;
        let container = Container::named(extension).ok_or(JsError::new("no such format"))?;
        let sink = BufWriter::with_capacity(WRITE_BUFFER, Cursor { bytes, position: 0, size: 0 });
        let writer = Writer::new(sink, &source, container, from_value(depth)?)?;
        Ok(Self { writer, source })
    }

    /// Appends planar samples.
    pub fn write(&mut self, planar: Vec<f32>) -> Result<(), JsError> {
        Ok(self.writer.write(&Clip::new(planar, self.source.channels, self.source.rate)?)?)
    }

    /// Completes the file, and returns how many samples were clipped.
    pub fn finish(self) -> Result<f64, JsError> {
        Ok(self.writer.finish()? as f64)
    }
}

struct Cursor {
    bytes: Bytes,
    position: u64,
    size: u64,
}

impl Read for Cursor {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = self.size.saturating_sub(self.position).min(into.len() as u64);
        self.bytes.read(self.position as f64, &mut into[..count as usize]).map_err(failure)?;
        self.position += count;
        Ok(count as usize)
    }
}

impl Write for Cursor {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes.write(self.position as f64, bytes).map_err(failure)?;
        self.position += bytes.len() as u64;
        self.size = self.size.max(self.position);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Cursor {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = crate::codec::seek_target(to, self.position, self.size)?;
        Ok(self.position)
    }
}

fn failure(error: js_sys::Error) -> io::Error {
    io::Error::other(String::from(error.message()))
}
