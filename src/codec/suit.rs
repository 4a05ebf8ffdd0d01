//! The format and the bitrate that suit a recording, for the page and the command line alike.

use super::{Container, Depth, Format, Info, Kind, LOSSY, Lossy, VIDEOS, Video};

/// The bitrates that MP3 allows, in kbit/s. Below 32 kHz it has those up to 160.
const MP3_KBPS: [u32; 17] =
    [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const MP3_LOW_RATE_KBPS: u32 = 160;
/// The others go by steps of this many kbit/s.
const STEP_KBPS: u32 = 8;
/// More bits for each sample add nothing, and at low rates LAME and libvorbis refuse them.
const MOST_BITS_A_SAMPLE: f64 = 3.75;
/// Below this share of the good bitrate, a second encoding does plain harm.
const LEAST_SHARE: f64 = 1.0 / 3.0;
/// A measured bitrate is up to this factor above the one that its encoder was asked for.
const OVERSHOOT: f64 = 1.04;

/// A row of one of the tables of output formats.
#[derive(Debug, Clone, Copy)]
pub enum Target {
    /// One of [`FORMATS`](super::FORMATS).
    Lossless(&'static Format),
    /// One of [`LOSSY`].
    Lossy(&'static Lossy),
    /// One of [`VIDEOS`].
    Video(&'static Video),
}

impl Target {
    /// Its usual extension.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Lossless(format) => format.extensions[0],
            Self::Lossy(lossy) => lossy.extensions[0],
            Self::Video(video) => video.extensions[0],
        }
    }
}

impl Info {
    /// The kind of file that the recording came in, or the nearest that can be written. What was
    /// lossless stays so.
    pub fn same_format(&self) -> Target {
        let video = self.same_video().map(Target::Video);
        let sound = || self.same_lossy().map(Target::Lossy);
        video.or_else(sound).unwrap_or_else(|| Target::Lossless(self.same_lossless().format()))
    }

    fn same_video(&self) -> Option<&'static Video> {
        let extension = match self.origin.container {
            Kind::Mp4 => "mp4",
            Kind::Mov => "mov",
            Kind::WebM => "webm",
            // It holds the picture of any other.
            Kind::Matroska | Kind::Other => "mkv",
            _ => return None,
        };
        // No format of sound alone but M4A keeps a second track.
        let is_matroska = matches!(self.origin.container, Kind::Matroska | Kind::WebM);
        let holds_more = self.origin.has_picture || (is_matroska && self.origin.tracks.len() > 1);
        VIDEOS.iter().find(|video| holds_more && video.extensions[0] == extension)
    }

    /// The rows start with those that most programs play.
    fn same_lossy(&self) -> Option<&'static Lossy> {
        if self.depth.is_some() || matches!(self.origin.container, Kind::Wav | Kind::Aiff) {
            return None;
        }
        let mut rows = LOSSY.iter().filter(|lossy| self.channels <= lossy.most_channels);
        rows.clone().find(|lossy| lossy.codec == self.origin.codec).or(rows.next())
    }

    fn same_lossless(&self) -> Container {
        let is_packed = self.depth.is_some() && !self.origin.codec.contains("pcm");
        let flac_holds = self.channels <= Container::Flac.format().most_channels;
        match self.origin.container {
            Kind::Wav => Container::Wav,
            Kind::Aiff => Container::Aiff,
            Kind::Flac => Container::Flac,
            _ if is_packed && flac_holds && self.default_depth() <= Depth::Int24 => Container::Flac,
            _ => Container::Wav,
        }
    }
}

impl Lossy {
    /// A bitrate for all the channels, in kbit/s: the recording's own if it has this codec, one of
    /// like quality if it has another of the table, and otherwise the good one.
    pub fn suitable_kbps(&self, info: &Info) -> u32 {
        let channels = info.channels.clamp(1, self.most_channels) as f64;
        let good = f64::from(self.good_kbps) * channels;
        let source = LOSSY.iter().find(|lossy| lossy.codec == info.origin.codec);
        let wanted = match source.zip(info.origin.kbps) {
            Some((source, kbps)) if source == self => f64::from(kbps),
            Some((source, kbps)) => {
                let each = f64::from(kbps) / info.channels.max(1) as f64;
                good * (each / f64::from(source.good_kbps)).min(1.0)
            }
            None => good,
        };
        let wanted = wanted.max(LEAST_SHARE * good).round() as u32;
        let each = f64::from(self.most_kbps).min(MOST_BITS_A_SAMPLE * f64::from(info.rate) / 1e3);
        let most = ((each * channels) as u32).max(STEP_KBPS);
        let is_allowed = |kbps: &u32| {
            let fits_rate = info.rate >= 32_000 || *kbps <= MP3_LOW_RATE_KBPS;
            self.codec != "mp3" || (MP3_KBPS.contains(kbps) && fits_rate)
        };
        let steps = (STEP_KBPS..=most).step_by(STEP_KBPS as usize).filter(is_allowed);
        let below = steps.clone().filter(|&kbps| kbps <= wanted).last();
        let near = below.filter(|&kbps| f64::from(kbps) * OVERSHOOT >= f64::from(wanted));
        near.or_else(|| steps.clone().find(|&kbps| kbps > wanted)).or(below).unwrap_or(most)
    }
}
