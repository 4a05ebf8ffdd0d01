//! From packets to samples. Every compressed codec but IMA4, MPEG and Opus is Symphonia's.

mod aac;
mod adpcm;
mod encoding;
mod framing;
mod ima4;
mod mpeg;
#[cfg(not(target_arch = "wasm32"))]
mod opus;
mod pcm;
mod ruler;
mod surround;
mod vorbis;

use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::well_known::*;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia::core::packet::PacketRef;
use symphonia::core::units::{Duration, Timestamp};

pub use adpcm::{Adpcm, AdpcmKind};
pub use encoding::{Codec, Encoding};
pub use framing::MpegHeader;
pub use pcm::{Pcm, Sample};
pub use ruler::VorbisRuler;

use super::error::guarded;
use super::{Error, Result};
use ima4::Ima4;
use mpeg::Mpeg;
use surround::Surround;

/// A run of PCM or ADPCM is cut into packets of at most this size.
pub const RUN_BYTES: u64 = 64 << 10;
/// No encoder has a longer delay or padding, in frames.
pub const LONGEST_TRIM: u64 = 1 << 14;

/// To seek, make a new one. Symphonia's `reset` keeps the state of AAC's noise generator, so what
/// is read would depend on what was read before.
pub enum Decoder {
    Pcm(Pcm),
    Ima4(Vec<Ima4>),
    Adpcm(Adpcm, Symphonia),
    Mpeg(Mpeg),
    Surround(Surround),
    #[cfg(not(target_arch = "wasm32"))]
    Opus(opus::Opus),
    Other(Symphonia),
}

impl Decoder {
    pub fn new(encoding: &Encoding) -> Result<Self> {
        #[cfg(not(target_arch = "wasm32"))]
        if let Codec::Opus(head) = &encoding.codec {
            return opus::Opus::new(encoding, head).map(Self::Opus);
        }
        if let Some(name) = encoding.needs_browser() {
            return Err(Error::unsupported(name));
        }
        let Encoding { rate, channels, .. } = *encoding;
        Ok(match &encoding.codec {
            Codec::Pcm(pcm) => Self::Pcm(pcm.clone()),
            Codec::Ima4 => Self::Ima4(vec![Ima4::default(); channels]),
            Codec::Adpcm(adpcm) => Self::Adpcm(*adpcm, Symphonia::new(encoding)?),
            Codec::Mpeg { .. } => Self::Mpeg(Mpeg::default()),
            Codec::Aac(..) if channels > 2 => {
                Self::Surround(guarded(|| Surround::new(rate, channels))?)
            }
            _ => Self::Other(Symphonia::new(encoding)?),
        })
    }

    /// Replaces `planes`, one for each channel, with the samples of `packet`.
    pub fn decode(&mut self, packet: &[u8], planes: &mut Vec<Vec<f32>>) -> Result<()> {
        match self {
            Self::Pcm(pcm) => pcm.decode(packet, planes),
            Self::Ima4(channels) => ima4::decode(channels, packet, planes),
            Self::Adpcm(adpcm, inner) => {
                let (blocks, frames) = adpcm.whole_blocks(packet);
                inner.decode(&blocks, frames, planes)?;
            }
            Self::Mpeg(mpeg) => mpeg.decode(packet, planes)?,
            Self::Surround(surround) => guarded(|| surround.decode(packet, planes))?,
            #[cfg(not(target_arch = "wasm32"))]
            Self::Opus(opus) => opus.decode(packet, planes)?,
            Self::Other(inner) => inner.decode(packet, 0, planes)?,
        }
        Ok(())
    }
}

pub struct Symphonia(Box<dyn AudioDecoder>);

impl Symphonia {
    fn new(encoding: &Encoding) -> Result<Self> {
        let mut parameters = AudioCodecParameters::new();
        parameters.with_sample_rate(encoding.rate);
        parameters.with_channels(Channels::Discrete(encoding.channels as u16));
        (parameters.codec, parameters.extra_data) = match &encoding.codec {
            Codec::Adpcm(adpcm) => (adpcm.describe(&mut parameters), None),
            Codec::Aac(..) => (CODEC_ID_AAC, None),
            Codec::Alac(setup) => (CODEC_ID_ALAC, Some(setup.clone())),
            Codec::Flac(setup) => (CODEC_ID_FLAC, Some(setup.clone())),
            Codec::Vorbis(setup) => (CODEC_ID_VORBIS, Some(vorbis::with_coupling_reversed(setup))),
            Codec::Pcm(_) | Codec::Ima4 | Codec::Mpeg { .. } | Codec::Opus(_) => {
                unreachable!("decoded elsewhere")
            }
        };
        // The reader trims, in the same way for every container.
        let options = AudioDecoderOptions::default().gapless(false);
        let codecs = symphonia::default::get_codecs();
        guarded(|| codecs.make_audio_decoder(&parameters, &options)).map(Self)
    }

    /// Only ADPCM needs to be told its `frames`.
    fn decode(&mut self, packet: &[u8], frames: u64, planes: &mut Vec<Vec<f32>>) -> Result<()> {
        let packet = PacketRef::new(0, Timestamp::ZERO, Duration::new(frames), packet);
        let channels = planes.len();
        guarded(|| self.0.decode_ref(&packet).map(|audio| audio.copy_to_vecs_planar(planes)))?;
        match (&mut planes[..], channels) {
            (decoded, _) if decoded.len() == channels => {}
            ([mono], 2) => *planes = vec![mono.clone(); 2],
            ([left, right], 1) => {
                left.iter_mut().zip(right).for_each(|(left, right)| *left = left.midpoint(*right));
                planes.truncate(1);
            }
            _ => {
                planes.resize(channels, Vec::new());
                return Err(Error::Damaged("a packet has the wrong number of channels"));
            }
        }
        Ok(())
    }
}
