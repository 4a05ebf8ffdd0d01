//! The codec, rate, channels and bitrate of the new sound.

use dpfs::internal::codec::{Depth, Info, LOSSY, Lossy};

const MP3_RATES: &[u32] = &[8_000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000];
const AAC_RATES: &[u32] = &[
    8_000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 64_000, 88_200, 96_000,
];
const MP3_KBPS: &[u32] =
    &[8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];

/// The speakers that Opus and Vorbis have for each number of channels, as WAV masks, with their names.
const LAYOUTS: [(u32, &str); 8] = [
    (0x4, "mono"),
    (0x3, "stereo"),
    (0x7, "3.0"),
    (0x33, "quad"),
    (0x37, "5.0"),
    (0x3f, "5.1"),
    (0x70f, "6.1"),
    (0x63f, "7.1"),
];
const SIDES: u32 = 0x600;
const BACKS: u32 = 0x30;
/// 2.1, 3.1 and 4.0, which AAC and Dolby Digital have besides.
const MORE_LAYOUTS: [u32; 3] = [0xb, 0xf, 0x107];

/// One way to encode the sound.
#[derive(Clone)]
pub struct Sound {
    pub codec: &'static str,
    pub encoder: &'static str,
    pub rate: u32,
    /// What ffmpeg is told of the channels that it gets.
    pub speakers: u32,
    pub is_mixed_down: bool,
    /// None for a lossy codec.
    pub depth: Option<Depth>,
    /// The encoder's options.
    pub options: String,
    /// What the user should be told.
    pub changes: Vec<String>,
}

impl Sound {
    /// None unless `codec` is lossless, and can be written.
    pub fn lossless(codec: &str, info: &Info, depth: Depth) -> Option<Self> {
        let (codec, encoder, depth) = match (codec, depth) {
            ("pcm", Depth::Int16) => ("pcm", "pcm_s16le", depth),
            ("pcm", Depth::Int24) => ("pcm", "pcm_s24le", depth),
            ("pcm", Depth::Float32) => ("pcm", "pcm_f32le", depth),
            ("flac", _) => ("flac", "flac", depth.min(Depth::Int24)),
            ("alac", _) => ("alac", "alac", depth.min(Depth::Int24)),
            _ => return None,
        };
        Some(Self { depth: Some(depth), ..Self::unchanged(codec, encoder, info) })
    }

    /// The same in the byte order of cameras, if it is PCM.
    pub fn big_endian(self) -> Self {
        let encoder = match self.encoder {
            "pcm_s16le" => "pcm_s16be",
            "pcm_s24le" => "pcm_s24be",
            "pcm_f32le" => "pcm_f32be",
            other => other,
        };
        Self { encoder, ..self }
    }

    /// The ways to write a lossy codec, the best first. There are none for too many channels.
    pub fn lossy(codec: &str, info: &Info, chosen_kbps: Option<u32>) -> Vec<Self> {
        let (codec, encoder, rates, most_channels) = match codec {
            "mp3" => ("mp3", "libmp3lame", MP3_RATES, 2),
            "aac" => ("aac", "aac", AAC_RATES, 8),
            "opus" => ("opus", "libopus", &[48_000][..], 8),
            "vorbis" => ("vorbis", "libvorbis", &[info.rate.clamp(8_000, 192_000)][..], 8),
            "ac3" if info.channels <= 6 => ("ac3", "ac3", &MP3_RATES[6..], 6),
            "eac3" if info.channels <= 6 => ("eac3", "eac3", &MP3_RATES[6..], 6),
            _ => return Vec::new(),
        };
        if info.channels > LAYOUTS.len() {
            return Vec::new();
        }
        let row = LOSSY.iter().find(|row| row.codec == codec);
        let mut sound = Self::unchanged(codec, encoder, info);
        sound.fit_rate(rates);
        sound.fit_channels(info.channels, most_channels);
        let channels = info.channels.min(most_channels) as u32;
        // Dolby Digital only ever replaces itself, at its own bitrate.
        let suitable = row.map_or(info.origin.kbps, |row| Some(row.suitable_kbps(info)));
        let Some(wanted) = chosen_kbps.or(suitable) else { return vec![sound] };
        let kbps = row.map_or(wanted, |row| sound.nearest_kbps(row, wanted, channels));
        let mut by_quality = sound.clone();
        sound.options = format!("-b:a {kbps}k");
        if chosen_kbps.is_some_and(|chosen| chosen != kbps) {
            sound.changes.push(format!("saved at {kbps} kbit/s, the nearest that it can have"));
        }
        if codec != "vorbis" {
            return vec![sound];
        }
        // Vorbis knows only some bitrates at each rate, and none above 50 kHz. Its qualities all work:
        // 0 takes about 0.7 bits a sample, and each step a quarter of a bit more.
        let bits = f64::from(kbps * 1000 / channels) / f64::from(sound.rate.min(48_000));
        by_quality.options = format!("-q:a {}", ((bits - 0.7) * 4.0).round().clamp(0.0, 10.0));
        let missed =
            chosen_kbps.map(|kbps| format!("saved as near to {kbps} kbit/s as Vorbis can"));
        by_quality.changes.extend(missed);
        vec![sound, by_quality]
    }

    fn unchanged(codec: &'static str, encoder: &'static str, info: &Info) -> Self {
        let (rate, speakers, options, changes) =
            (info.rate, info.labels.speakers, String::new(), vec![]);
        Self { codec, encoder, rate, speakers, is_mixed_down: false, depth: None, options, changes }
    }

    /// The next rate up loses nothing. Failing that, a whole fraction is the cleanest.
    fn fit_rate(&mut self, rates: &[u32]) {
        let (old, highest) = (self.rate, rates[rates.len() - 1]);
        let fraction = rates.iter().rfind(|&&rate| rate >= 44_100 && old.is_multiple_of(rate));
        self.rate = *rates.iter().find(|&&rate| rate >= old).or(fraction).unwrap_or(&highest);
        if self.rate != old {
            self.changes
                .push(format!("resampled to {} Hz, since it cannot hold {old} Hz", self.rate));
        }
    }

    fn fit_channels(&mut self, channels: usize, most: usize) {
        let (usual, name) = LAYOUTS[channels - 1];
        let old = self.speakers;
        let is_whole = old.count_ones() as usize == channels;
        self.is_mixed_down = channels > most;
        if self.is_mixed_down {
            self.speakers = if is_whole { old } else { usual };
            self.changes
                .push(format!("mixed down to stereo, since it cannot hold {channels} channels"));
        } else if !(is_whole
            && MORE_LAYOUTS.contains(&old)
            && !["opus", "vorbis"].contains(&self.codec))
        {
            self.speakers = usual;
            // One pair of surround speakers is the same, whether it is called side or back.
            if channels > 2 && old != usual && old ^ usual != SIDES | BACKS {
                self.changes.push(format!("its {channels} channels are saved as {name} surround"));
            }
        }
    }

    fn nearest_kbps(&self, row: &Lossy, wanted: u32, channels: u32) -> u32 {
        match self.codec {
            "mp3" => {
                let range = match self.rate {
                    ..16_000 => 8..=64,
                    16_000..32_000 => 8..=160,
                    _ => 32..=320,
                };
                let steps = MP3_KBPS.iter().copied().filter(|kbps| range.contains(kbps));
                steps.min_by_key(|kbps| kbps.abs_diff(wanted)).unwrap_or(wanted)
            }
            // A packet holds at most six bits a sample.
            "aac" => wanted.min(6 * self.rate / 1000 * channels),
            _ => wanted.min(row.most_kbps * channels),
        }
    }

    /// How many samples the encoder puts before the sound.
    pub fn delay(&self) -> u32 {
        match self.codec {
            "aac" => 1024,
            "mp3" => 1105,
            "ac3" | "eac3" => 256,
            "opus" => 312,
            _ => 0,
        }
    }
}
