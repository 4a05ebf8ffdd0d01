//! From packets to samples. Every compressed codec but one is Symphonia's.

mod aac;
mod adpcm;
mod encoding;
mod framing;
mod ima4;
mod pcm;
mod ruler;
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

/// A packet of PCM or ADPCM is cut to at most this size, or to one block.
pub const RUN_BYTES: u64 = 64 << 10;

pub struct Decoder {
    encoding: Encoding,
    /// Absent for the codecs that are decoded here.
    inner: Option<Box<dyn AudioDecoder>>,
    ima4: Vec<ima4::Ima4>,
}

impl Decoder {
    pub fn new(encoding: &Encoding) -> Result<Self> {
        let mut decoder = Self { encoding: encoding.clone(), inner: None, ima4: Vec::new() };
        decoder.restart()?;
        Ok(decoder)
    }

    /// Forgets the packets so far. Symphonia's `reset` would keep the state of AAC's noise
    /// generator, and what is read would depend on what was read before.
    pub fn restart(&mut self) -> Result<()> {
        if let Some(name) = self.encoding.needs_browser() {
            return Err(Error::NeedsBrowser(name));
        }
        let mut parameters = AudioCodecParameters::new();
        parameters.with_sample_rate(self.encoding.rate);
        parameters.with_channels(Channels::Discrete(self.encoding.channels as u16));
        match &self.encoding.codec {
            Codec::Pcm(_) | Codec::Opus(_) => return Ok(()),
            Codec::Ima4 => {
                self.ima4 = vec![Default::default(); self.encoding.channels];
                return Ok(());
            }
            Codec::Adpcm(adpcm) => adpcm.describe(&mut parameters),
            Codec::Mpeg { layer: 1 } => parameters.for_codec(CODEC_ID_MP1),
            Codec::Mpeg { layer: 2 } => parameters.for_codec(CODEC_ID_MP2),
            Codec::Mpeg { .. } => parameters.for_codec(CODEC_ID_MP3),
            Codec::Aac(..) => parameters.for_codec(CODEC_ID_AAC),
            Codec::Alac(setup) => {
                parameters.for_codec(CODEC_ID_ALAC).with_extra_data(setup.clone())
            }
            Codec::Flac(setup) => {
                parameters.for_codec(CODEC_ID_FLAC).with_extra_data(setup.clone())
            }
            Codec::Vorbis(setup) => parameters
                .for_codec(CODEC_ID_VORBIS)
                .with_extra_data(vorbis::with_coupling_reversed(setup)),
        };
        // The reader trims, in the same way for every container.
        let options = AudioDecoderOptions::default().gapless(false);
        let codecs = symphonia::default::get_codecs();
        self.inner = Some(guarded(|| codecs.make_audio_decoder(&parameters, &options))?);
        Ok(())
    }

    /// Replaces `planes`, one for each channel, with the samples of `packet`.
    pub fn decode(&mut self, packet: &[u8], planes: &mut Vec<Vec<f32>>) -> Result<()> {
        match &self.encoding.codec {
            Codec::Pcm(pcm) => {
                pcm.decode(packet, planes);
                Ok(())
            }
            Codec::Ima4 => {
                ima4::decode(&mut self.ima4, packet, planes);
                Ok(())
            }
            Codec::Adpcm(adpcm) => {
                let (blocks, frames) = adpcm.whole_blocks(packet);
                self.decompress(&blocks, frames, planes)
            }
            Codec::Mpeg { .. } => self.decompress_mpeg(packet, planes),
            _ => self.decompress(packet, 0, planes),
        }
    }

    fn decompress(&mut self, packet: &[u8], frames: u64, planes: &mut Vec<Vec<f32>>) -> Result<()> {
        let inner = self.inner.as_mut().expect("`restart` made one for this codec");
        let packet = PacketRef::new(0, Timestamp::ZERO, Duration::new(frames), packet);
        let channels = planes.len();
        guarded(|| inner.decode_ref(&packet).map(|audio| audio.copy_to_vecs_planar(planes)))?;
        if planes.len() != channels {
            planes.resize(channels, Vec::new());
            return Err(Error::Damaged("a packet has the wrong number of channels"));
        }
        Ok(())
    }

    /// MP3 files that were joined end to end can switch between mono and stereo.
    fn decompress_mpeg(&mut self, packet: &[u8], planes: &mut Vec<Vec<f32>>) -> Result<()> {
        let header = MpegHeader::read(packet).ok_or(Error::Damaged("a packet has no header"))?;
        if header.channels != self.encoding.channels {
            self.encoding.channels = header.channels;
            self.restart()?;
        }
        let channels = planes.len();
        planes.resize(header.channels, Vec::new());
        let outcome = self.decompress(packet, 0, planes);
        if let ([left, right], 1) = (&mut planes[..], channels) {
            left.iter_mut().zip(right).for_each(|(left, right)| *left = (*left + *right) / 2.0);
        }
        while planes.len() < channels {
            planes.push(planes[0].clone());
        }
        planes.truncate(channels);
        outcome
    }
}
