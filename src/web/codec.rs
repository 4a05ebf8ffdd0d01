//! Reading and writing files in a worker.

use std::collections::BTreeMap;
use std::io::BufWriter;

use js_sys::{Array, Uint8Array};
use serde::Serialize;
use serde_wasm_bindgen::{from_value, to_value};
use wasm_bindgen::prelude::*;

use super::bytes::{Bytes, Cursor};
use crate::codec::{
    Codec, Container, Error, FORMATS, Info, LOSSY, Labels, PacketFeed, Reader, Track, VIDEOS,
    Warning, Writer, open_track,
};
use crate::denoise::Clip;

const WRITE_BUFFER: usize = 1 << 20;

#[wasm_bindgen(typescript_custom_section)]
const FILE_TYPES: &str = r#"
export type Depth = "int16" | "int24" | "float32";

/** A list that is absent is empty. */
export interface Labels {
  speakers: number;
  /** The keys are those of Vorbis comments, and may repeat. */
  tags?: { key: string; value: string }[];
  /** `kind` is ID3's: 3 is the front cover. */
  pictures?: { kind: number; mediaType: string; description: string; data: Uint8Array }[];
  chapters?: { startSeconds: number; endSeconds?: number; title: string }[];
  /** What only one kind of file holds. One without a label has become the chapters. */
  extras?: { home: "wav" | "aiff" | "flac" | "id3"; name: string; label?: string; data: Uint8Array }[];
  /** In plain words, what no copy keeps. */
  unread?: string[];
  /** The file's own tags, which one of the same kind gets as they are. */
  id3?: Uint8Array;
  comments?: { key: string; value: string }[];
}

export interface SoundTrack {
  /** The container's own number for it. */
  id: number;
  codec: string;
  channels: number;
  language?: string;
  name?: string;
}

export interface Origin {
  container: "wav" | "aiff" | "au" | "caf" | "flac" | "mpeg" | "adts" | "ogg" | "mp4" | "mov" | "matroska" | "webm" | "other";
  codec: string;
  kbps?: number;
  hasPicture: boolean;
  tracks: SoundTrack[];
  track: number;
  /** The time of frame 0 on the file's own clock. */
  startSeconds: number;
}

/** The format most like the file's, and a bitrate for each lossy one, by their first extensions. */
export interface Advice {
  same: string;
  kbps: Record<string, number>;
}

export interface Info {
  rate: number;
  channels: number;
  frames: number;
  /** Absent if the codec is lossy. */
  depth?: Depth;
  labels: Labels;
  origin?: Origin;
  advice?: Advice;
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

/// A file's sound track. It becomes an [`AudioReader`] or a [`PacketReader`].
#[wasm_bindgen]
pub struct AudioTrack(Track);

#[wasm_bindgen]
impl AudioTrack {
    /// Opens the main sound track, or another, counted from 0. Throws a message for the user, in an
    /// error named `Unreadable` if another decoder might do better.
    #[wasm_bindgen(constructor)]
    pub fn new(bytes: Bytes, size: f64, track: Option<usize>) -> Result<AudioTrack, js_sys::Error> {
        open_track(Cursor::new(bytes, size), track).map(Self).map_err(refusal)
    }

    /// What the file holds.
    #[wasm_bindgen(unchecked_return_type = "Info")]
    pub fn info(&self) -> Result<JsValue, JsValue> {
        #[derive(Serialize)]
        struct Advice {
            same: &'static str,
            kbps: BTreeMap<&'static str, u32>,
        }
        let info = self.0.info();
        let kbps = LOSSY.iter().map(|lossy| (lossy.extensions[0], lossy.suitable_kbps(&info)));
        let advice = Advice { same: info.same_format().extension(), kbps: kbps.collect() };
        let plain = serde_wasm_bindgen::Serializer::new().serialize_maps_as_objects(true);
        let described = info.serialize(&plain)?;
        js_sys::Reflect::set(&described, &"advice".into(), &advice.serialize(&plain)?)?;
        Ok(described)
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
    pub fn new(track: AudioTrack) -> Result<AudioReader, js_sys::Error> {
        Reader::from_track(track.0).map(Self).map_err(refusal)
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

    /// What sounds in a stretch of the recording: how far into it, and from and to which frame of
    /// the packets. The rest is silence.
    #[wasm_bindgen(unchecked_return_type = "[number, number, number][]")]
    pub fn parts(&self, start: f64, end: f64) -> Array {
        let parts = self.0.track.parts(start as u64..end as u64).into_iter();
        let numbers =
            parts.map(|(at, part)| [at, part.start, part.end].map(|n| JsValue::from(n as f64)));
        numbers.map(Array::from_iter).collect()
    }

    /// The packets from which a fresh decoder gives a part, with their frames counted from `start`.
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

/// The ID3v2 tag for a recording of this many `seconds`, and what it leaves out.
#[wasm_bindgen(js_name = id3Tag, unchecked_return_type = "[Uint8Array<ArrayBuffer>, string[]]")]
pub fn id3_tag(
    #[wasm_bindgen(unchecked_param_type = "Labels")] labels: JsValue,
    seconds: f64,
) -> Result<JsValue, JsError> {
    let (tag, lost) = from_value::<Labels>(labels)?.id3_tag(seconds);
    Ok(to_value(&(serde_bytes::Bytes::new(&tag), lost))?)
}

/// The keys and values of an Ogg file's comments, and what they leave out.
#[wasm_bindgen(js_name = oggComments, unchecked_return_type = "[[string, string][], string[]]")]
pub fn ogg_comments(
    #[wasm_bindgen(unchecked_param_type = "Labels")] labels: JsValue,
) -> Result<JsValue, JsError> {
    Ok(to_value(&from_value::<Labels>(labels)?.ogg_comments())?)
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
        let source = from_value(source)?;
        let container = Container::named(extension).ok_or(JsError::new("no such format"))?;
        let sink = BufWriter::with_capacity(WRITE_BUFFER, Cursor::new(bytes, 0.0));
        let writer = Writer::new(sink, &source, container, from_value(depth)?)?;
        Ok(Self { writer, source })
    }

    /// In plain words, each of the source's labels that the file does not keep.
    #[wasm_bindgen(js_name = leftOut)]
    pub fn left_out(&self) -> Vec<String> {
        self.writer.left_out().to_vec()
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

fn refusal(error: Error) -> js_sys::Error {
    let thrown = js_sys::Error::new(&error.to_string());
    if matches!(error, Error::NotAudio | Error::Unsupported(_) | Error::Damaged(_)) {
        thrown.set_name("Unreadable");
    }
    thrown
}
