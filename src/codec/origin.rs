use serde::{Deserialize, Serialize};

/// The kind of file that a recording came from.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Origin {
    /// What holds the tracks.
    pub container: Kind,
    /// The short name of the sound's codec: `pcm`, `adpcm`, or as ffmpeg has it.
    pub codec: String,
    /// The sound's mean bitrate in kbit/s, if it is lossy.
    pub kbps: Option<u32>,
    /// Whether there is a moving picture. A cover is not one.
    pub has_picture: bool,
    /// Every sound track, readable or not, in the file's order.
    pub tracks: Vec<SoundTrack>,
    /// Which of them is the recording.
    pub track: usize,
    /// The time of the first sample on the file's own clock. A late start becomes silence, so this
    /// is all but 0, except in a piece of a live stream.
    pub start_seconds: f64,
}

/// A kind of file that can be read.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// WAV, RIFX, RF64, BW64 or Wave64.
    Wav,
    /// AIFF or AIFF-C.
    Aiff,
    /// Sun's AU.
    Au,
    /// Apple's Core Audio Format.
    Caf,
    /// Bare FLAC.
    Flac,
    /// Bare MP3, MP2 or MP1.
    Mpeg,
    /// Bare AAC.
    Adts,
    /// Ogg.
    Ogg,
    /// MP4, M4A or 3GP.
    Mp4,
    /// QuickTime.
    Mov,
    /// Matroska.
    Matroska,
    /// WebM.
    WebM,
    /// One that another program reads.
    #[default]
    Other,
}

/// What a user needs to choose among sound tracks.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct SoundTrack {
    /// The container's own number for it; 0 if it has none.
    pub id: u32,
    /// As [`Origin::codec`], or the container's name for a codec that cannot be read.
    pub codec: String,
    /// The number of channels; 0 if it is not known.
    pub channels: usize,
    /// Its language, as a code such as `eng`.
    pub language: Option<String>,
    /// Its title.
    pub name: Option<String>,
}
