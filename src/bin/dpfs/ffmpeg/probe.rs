//! What ffprobe says of a file.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use dpfs::internal::codec::{Chapter, Info, Kind, Labels, Origin, SoundTrack};
use serde::Deserialize;
use serde_json::Value;

use super::Error;
use super::process::{Arguments, Process};
use super::stream::{Stream, Tags};

/// Where all tracks start later than this many seconds, the file is a piece of a longer stream, and
/// the time before is no part of it.
const LATEST_START: f64 = 10.0;

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Probe {
    #[serde(skip)]
    pub(super) path: PathBuf,
    pub(super) format: Format,
    pub(super) streams: Vec<Stream>,
    pub(super) chapters: Vec<Part>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Format {
    pub format_name: String,
    start_time: String,
    pub tags: Tags,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Part {
    start_time: String,
    end_time: String,
    tags: Tags,
}

/// ffprobe's answer to a question.
pub(super) fn ask(arguments: &mut Arguments) -> Result<Value, Error> {
    let printed = Process::run("ffprobe", arguments.add("-of json"))?;
    serde_json::from_str(&String::from_utf8_lossy(&printed)).map_err(unclear)
}

fn unclear(error: serde_json::Error) -> Error {
    Error::Failed("ffprobe", format!("its answer is unclear ({error})"))
}

/// ffmpeg's major version, by that of its libavformat, since a build's own name can be anything.
pub(super) fn version() -> Result<u64, Error> {
    static VERSION: OnceLock<u64> = OnceLock::new();
    if let Some(&version) = VERSION.get() {
        return Ok(version);
    }
    let answer = ask(Arguments::default().add("-show_library_versions"))?;
    let mut libraries = answer["library_versions"].as_array().into_iter().flatten();
    let major =
        libraries.find(|it| it["name"] == "libavformat").and_then(|it| it["major"].as_u64());
    Ok(*VERSION.get_or_init(|| major.unwrap_or(0).saturating_sub(54)))
}

impl Probe {
    pub fn of(path: &Path) -> Result<Self, Error> {
        let show = "-show_format -show_streams -show_chapters";
        let answer = ask(Arguments::default().add(show).recording(path))?;
        Ok(Self { path: path.into(), ..serde_json::from_value(answer).map_err(unclear)? })
    }

    /// A phone notes the place and time under names like `com.apple.quicktime.creationdate`.
    pub(super) fn has_long_names(&self) -> bool {
        self.format.tags.keys().any(|key| key.starts_with("com."))
    }

    pub(super) fn sounds(&self) -> impl Iterator<Item = &Stream> {
        self.streams.iter().filter(|stream| stream.codec_type == "audio")
    }

    /// Whether the format has one exact clock, which never jumps.
    pub(super) fn has_clock(&self) -> bool {
        ["mov,", "matroska,"].iter().any(|name| self.format.format_name.starts_with(name))
    }

    /// The time at which the recording starts, in seconds.
    fn start(&self) -> f64 {
        let of_file = self.format.start_time.parse().unwrap_or(0.0);
        let played = self.streams.iter().filter(|it| it.codec_type == "audio" || it.is_picture());
        match self.format.format_name.as_str() {
            _ if self.has_clock() && of_file <= LATEST_START => 0.0,
            // Here ffmpeg counts only the streams in use.
            "mpegts" | "mpeg" | "ogg" => played
                .filter_map(|it| it.start_time.parse().ok())
                .reduce(f64::min)
                .unwrap_or(of_file),
            _ => of_file,
        }
    }

    /// With the chosen sound track, or the default one, or the first in a known codec.
    pub fn origin(&self, track: Option<usize>) -> Result<Origin, Error> {
        use dpfs::internal::codec::Error::{NoAudio, NoSuchTrack};
        let is_known = |sound: &Stream| !sound.codec_name.is_empty() && sound.channels > 0;
        let first = self.sounds().position(is_known).ok_or(NoAudio)?;
        let is_default = |it: &Stream| is_known(it) && it.disposition.get("default") == Some(&1);
        let track = track.or(self.sounds().position(is_default)).unwrap_or(first);
        let sound = self.sounds().nth(track).ok_or_else(|| NoSuchTrack(self.sounds().count()))?;
        let describe = |sound: &Stream| SoundTrack {
            id: 0,
            codec: sound.codec_name.clone(),
            channels: sound.channels,
            language: sound.tags.get("language").filter(|&name| name != "und").cloned(),
            name: sound.tags.get("title").cloned(),
        };
        Ok(Origin {
            container: self.container(),
            codec: sound.codec_name.split('_').next().unwrap_or_default().into(),
            kbps: sound.bit_rate.parse::<u32>().ok().map(|bits| (bits + 500) / 1000),
            has_picture: self.streams.iter().any(Stream::is_picture),
            tracks: self.sounds().map(describe).collect(),
            track,
            start_seconds: self.start(),
        })
    }

    /// What is known of the sound before it is decoded, which is not its length.
    pub fn info(&self, origin: Origin) -> Info {
        let sound = self.sounds().nth(origin.track);
        let (rate, channels) =
            sound.map_or((0, 0), |it| (it.sample_rate.parse().unwrap_or(0), it.channels));
        let depth = sound.and_then(Stream::depth);
        Info { rate, channels, frames: 0, depth, labels: Labels::default(), origin }
    }

    fn container(&self) -> Kind {
        let brand = self.format.tags.get("major_brand").map(|brand| brand.trim());
        let fits_webm =
            |it: &Stream| ["vp8", "vp9", "av1", "opus", "vorbis"].contains(&&*it.codec_name);
        match self.format.format_name.split(',').next().unwrap_or_default() {
            "mov" if brand.is_none_or(|brand| brand == "qt") => Kind::Mov,
            "mov" => Kind::Mp4,
            "matroska" if self.streams.iter().all(fits_webm) => Kind::WebM,
            "matroska" => Kind::Matroska,
            "wav" => Kind::Wav,
            "aiff" => Kind::Aiff,
            "ogg" => Kind::Ogg,
            "mp3" => Kind::Mpeg,
            "aac" => Kind::Adts,
            _ => Kind::Other,
        }
    }

    /// The tags and chapters.
    pub(super) fn labels(&self) -> Labels {
        let mut labels = Labels::default();
        // Ogg has its tags on the sound.
        let is_ogg =
            self.format.format_name == "ogg" && !self.streams.iter().any(Stream::is_picture);
        let of_sound = self.sounds().take(is_ogg.into());
        for (key, value) in self.format.tags.iter().chain(of_sound.flat_map(|it| &it.tags)) {
            if !is_about_the_file(key) {
                labels.add_tag(key, value);
            }
        }
        let chapter = |part: &Part| Chapter {
            start_seconds: part.start_time.parse().unwrap_or(0.0),
            end_seconds: part.end_time.parse().ok(),
            title: part.tags.get("title").cloned().unwrap_or_default(),
        };
        labels.chapters = self.chapters.iter().map(chapter).collect();
        labels
    }
}

/// Whether a tag tells how the old file was coded, and so would be false of the new.
pub(super) fn is_about_the_file(key: &str) -> bool {
    const OF_WINDOWS_MEDIA: [&str; 4] = ["WMFSDK", "IsVBR", "DeviceConformance", "WM/WMADRC"];
    let mut sifted = Labels::default();
    sifted.add_tag(key, "value");
    // MP4 has a track's title in its handler's name.
    (sifted.tags.is_empty() && !key.eq_ignore_ascii_case("handler_name"))
        || OF_WINDOWS_MEDIA.iter().any(|start| key.starts_with(start))
}
