use super::aac::{self, Aac};
use super::{Adpcm, MpegHeader, Pcm};
use crate::audio::Clip;
use crate::codec::fields::Fields;
use crate::codec::{Depth, Error, Result};

/// A codec, with what its decoder must know before the first packet.
#[derive(Clone, PartialEq)]
pub enum Codec {
    Pcm(Pcm),
    Adpcm(Adpcm),
    Ima4,
    Mpeg { layer: u8 },
    Aac(Aac, Box<[u8]>),
    Alac(Box<[u8]>),
    Flac(Box<[u8]>),
    Vorbis(Box<[u8]>),
    Opus(Box<[u8]>),
}

/// How a track is coded. Its rate and channels are within the limits of a [`Clip`].
///
/// Containers often misstate these, so the constructors go by the codec's own header.
#[derive(Clone, PartialEq)]
pub struct Encoding {
    pub codec: Codec,
    pub rate: u32,
    pub channels: usize,
    pub depth: Option<Depth>,
}

impl Encoding {
    fn new(codec: Codec, rate: u32, channels: usize, depth: Option<Depth>) -> Result<Self> {
        Clip::check_shape(channels, rate)?;
        Ok(Self { codec, rate, channels, depth })
    }

    pub fn pcm(pcm: Pcm, rate: u32, channels: usize) -> Result<Self> {
        let depth = pcm.depth();
        Self::new(Codec::Pcm(pcm), rate, channels, Some(depth))
    }

    pub fn adpcm(adpcm: Adpcm, rate: u32) -> Result<Self> {
        Self::new(Codec::Adpcm(adpcm), rate, adpcm.channels(), Some(Depth::Int16))
    }

    pub fn ima4(rate: u32, channels: usize) -> Result<Self> {
        Self::new(Codec::Ima4, rate, channels, Some(Depth::Int16))
    }

    /// MP3 or its elders, until the packets' own headers are read.
    pub fn mpeg(rate: u32, channels: usize) -> Result<Self> {
        Self::new(Codec::Mpeg { layer: 3 }, rate, channels, None)
    }

    /// From an AudioSpecificConfig, if there is one.
    pub fn aac(config: Option<&[u8]>, rate: u32, channels: usize) -> Result<Self> {
        let config = config.map_or_else(|| aac::plain_config(rate, channels), Box::from);
        let (aac, rate, channels) = aac::read_config(&config, channels)?;
        Self::new(Codec::Aac(aac, config), rate, channels, None)
    }

    /// From an ALACSpecificConfig, bare or still inside QuickTime's atoms.
    pub fn alac(cookie: &[u8]) -> Result<Self> {
        let mut fields = Fields::big(cookie);
        while matches!(fields.rest().get(4..8), Some(b"frma" | b"alac")) {
            fields.skip(12)?;
        }
        let config = fields.clone().take(24)?;
        let bits = fields.skip(5)?.u8()?.into();
        let channels = fields.skip(3)?.u8()?.into();
        let rate = fields.skip(10)?.u32()?;
        Self::new(Codec::Alac(config.into()), rate, channels, Some(Depth::holding(bits)))
    }

    /// From a STREAMINFO block.
    pub fn flac(stream_info: &[u8]) -> Result<Self> {
        let packed = Fields::big(stream_info).skip(10)?.u32()?;
        let (channels, bits) = ((packed >> 9 & 7) as usize + 1, (packed >> 4 & 31) as usize + 1);
        Self::new(
            Codec::Flac(stream_info.into()),
            packed >> 12,
            channels,
            Some(Depth::holding(bits)),
        )
    }

    pub fn vorbis(headers: &[u8], rate: u32, channels: usize) -> Result<Self> {
        Self::new(Codec::Vorbis(headers.into()), rate, channels, None)
    }

    /// From an OpusHead. Opus always decodes at 48 kHz.
    pub fn opus(head: &[u8]) -> Result<Self> {
        let channels = Fields::big(head).take(19)?[9].into();
        Self::new(Codec::Opus(head.into()), 48_000, channels, None)
    }

    /// Corrects what only the first packets tell.
    pub fn seen_in(self, packets: impl Iterator<Item = Result<Vec<u8>>>) -> Result<Self> {
        match self.codec {
            Codec::Mpeg { .. } => {
                let packets = packets.collect::<Result<Vec<_>>>()?;
                let header = packets.iter().find_map(|packet| MpegHeader::read(packet));
                let MpegHeader { layer, rate, .. } = header.ok_or(Error::NotAudio)?;
                Self::new(Codec::Mpeg { layer }, rate, self.channels, None)
            }
            Codec::Aac(Aac::LowComplexity, config) if self.rate <= aac::HIGHEST_CORE_RATE => {
                let aac = aac::profile_in(&packets.collect::<Result<Vec<_>>>()?);
                Ok(Self { codec: Codec::Aac(aac, config), ..self })
            }
            _ => Ok(self),
        }
    }

    /// The codec's short name.
    pub fn name(&self) -> &'static str {
        match self.codec {
            Codec::Pcm(_) => "pcm",
            Codec::Adpcm(_) | Codec::Ima4 => "adpcm",
            Codec::Mpeg { layer: 1 } => "mp1",
            Codec::Mpeg { layer: 2 } => "mp2",
            Codec::Mpeg { .. } => "mp3",
            Codec::Aac(..) => "aac",
            Codec::Alac(_) => "alac",
            Codec::Flac(_) => "flac",
            Codec::Vorbis(_) => "vorbis",
            Codec::Opus(_) => "opus",
        }
    }

    /// The name of the codec, if Symphonia cannot decode it and browsers can.
    pub fn needs_browser(&self) -> Option<&'static str> {
        match self.codec {
            Codec::Opus(_) => Some("Opus"),
            Codec::Aac(Aac::HighEfficiency, _) => Some("HE-AAC"),
            Codec::Aac(Aac::Other, _) => Some("This kind of AAC"),
            _ => None,
        }
    }

    /// The name and the description by which WebCodecs decodes it.
    #[cfg(feature = "web-codec")]
    pub fn for_web_codecs(&self) -> Option<(&'static str, Vec<u8>)> {
        match &self.codec {
            // Browsers differ on whether they drop the delay, so they are told there is none.
            Codec::Opus(head) => Some(("opus", [&head[..10], &[0, 0], &head[12..]].concat())),
            Codec::Aac(Aac::HighEfficiency, config) => Some(("mp4a.40.5", config.to_vec())),
            Codec::Aac(_, config) => Some(("mp4a.40.2", config.to_vec())),
            _ => None,
        }
    }

    /// How many earlier frames a fresh decoder must see before it is right.
    pub fn lead_in(&self) -> u64 {
        match self.codec {
            Codec::Ima4 => u64::MAX,
            // This covers MP3's bit reservoir at its lowest rate, and lets Opus converge.
            _ if self.depth.is_none() => 48_000,
            _ => 0,
        }
    }

    /// The frames to drop from the start, unless the container says otherwise.
    pub fn delay(&self) -> u64 {
        match &self.codec {
            Codec::Opus(head) => u16::from_le_bytes([head[10], head[11]]).into(),
            _ => 0,
        }
    }

    /// The WAV channel mask that the codec gives to this many channels, or 0.
    pub fn speakers(&self) -> u32 {
        let surround = match &self.codec {
            Codec::Flac(_) => [0x7, 0x33, 0x607, 0x60f, 0x70f, 0x63f],
            Codec::Vorbis(_) => [0x7, 0x33, 0x37, 0x3f, 0x70f, 0x63f],
            Codec::Opus(head) if head[18] == 1 => [0x7, 0x33, 0x37, 0x3f, 0x70f, 0x63f],
            Codec::Alac(_) => [0x7, 0x107, 0x37, 0x3f, 0x13f, 0xff],
            Codec::Aac(..) => [0x7, 0x107, 0x37, 0x3f, 0x13f, 0x63f],
            _ => return 0,
        };
        self.channels.checked_sub(3).and_then(|i| surround.get(i).copied()).unwrap_or(0)
    }
}
