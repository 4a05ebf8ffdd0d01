//! Surround AAC, which Symphonia refuses.
//!
//! A packet is a row of elements of one or two channels, each of which Symphonia can decode alone.
//! They have no stated length. But a decoder runs out of bits if given less than a whole element,
//! so bisection finds where each one ends.

use std::ops::Range;

use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::well_known::CODEC_ID_AAC;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder};
use symphonia::core::errors::{Error, Result};
use symphonia::core::io::{BitReaderLtr, FiniteBitStream, ReadBitsLtr};
use symphonia::core::packet::PacketRef;
use symphonia::core::units::{Duration, Timestamp};
use symphonia::default::codecs::AacDecoder;

/// The type and the number that start an element.
const HEADER_BITS: usize = 7;
const DATA: u32 = 4;
const FILL: u32 = 6;

pub struct Surround {
    elements: Vec<Element>,
}

struct Element {
    /// Its channels' places in WAV's order.
    places: &'static [usize],
    decoder: AacDecoder,
    /// Trials would spoil the state of `decoder`.
    prober: AacDecoder,
}

impl Surround {
    /// For the standard layout of 3 to 6 or 8 channels (ISO 14496-3, table 1.19).
    pub fn new(rate: u32, channels: usize) -> Result<Self> {
        let layout: &[&[usize]] = match channels {
            3 => &[&[2], &[0, 1]],
            4 => &[&[2], &[0, 1], &[3]],
            5 => &[&[2], &[0, 1], &[3, 4]],
            6 => &[&[2], &[0, 1], &[4, 5], &[3]],
            8 => &[&[2], &[0, 1], &[6, 7], &[4, 5], &[3]],
            _ => return Err(Error::Unsupported("aac: channel layout")),
        };
        let element = |&places: &&'static [usize]| {
            let mut parameters = AudioCodecParameters::new();
            parameters.for_codec(CODEC_ID_AAC).with_sample_rate(rate);
            parameters.with_channels(Channels::Discrete(places.len() as u16));
            let decoder = || AacDecoder::try_new(&parameters, &Default::default());
            Ok(Element { places, decoder: decoder()?, prober: decoder()? })
        };
        Ok(Self { elements: layout.iter().map(element).collect::<Result<_>>()? })
    }

    pub fn decode(&mut self, packet: &[u8], planes: &mut [Vec<f32>]) -> Result<()> {
        let (mut start, last) = (0, self.elements.len() - 1);
        for (index, element) in self.elements.iter_mut().enumerate() {
            start = skip_extras(packet, start)?;
            let rest = start..8 * packet.len();
            let end = if index == last { rest.end } else { element.find_end(packet, rest) };
            let mut decoded = Vec::new();
            let bytes = as_packet(packet, start..end);
            element.decoder.decode_ref(&untimed(&bytes))?.copy_to_vecs_planar(&mut decoded);
            element.places.iter().zip(decoded).for_each(|(&place, plane)| planes[place] = plane);
            start = end;
        }
        Ok(())
    }
}

impl Element {
    fn find_end(&mut self, packet: &[u8], bits: Range<usize>) -> usize {
        let (mut too_short, mut enough, mut end) = (bits.start + HEADER_BITS, bits.end, bits.end);
        while too_short + 1 < enough {
            let cut = too_short.midpoint(enough);
            match self.prober.decode_ref(&untimed(&as_packet(packet, bits.start..cut))) {
                Err(Error::IoError(_)) => too_short = cut,
                Ok(_) => (enough, end) = (cut, cut),
                // It read the next element's header, and had no channel left for it.
                Err(_) => (enough, end) = (cut, cut - HEADER_BITS),
            }
        }
        end
    }
}

/// The first bit from `start` on that is not in a data or fill element.
fn skip_extras(packet: &[u8], start: usize) -> Result<usize> {
    let mut bits = BitReaderLtr::new(packet);
    bits.ignore_bits(start as u32)?;
    loop {
        let position = 8 * packet.len() - bits.bits_left() as usize;
        let bytes = match (bits.read_bits_leq32(3)?, bits.read_bits_leq32(4)?) {
            (FILL, 15) => 14 + bits.read_bits_leq32(8)?,
            (FILL, count) => count,
            (DATA, _) => {
                let (aligned, count) = (bits.read_bool()?, bits.read_bits_leq32(8)?);
                let count = count + if count == 255 { bits.read_bits_leq32(8)? } else { 0 };
                if aligned {
                    bits.realign();
                }
                count
            }
            _ => return Ok(position),
        };
        bits.ignore_bits(8 * bytes)?;
    }
}

/// Exactly `bits`, after as many empty fill elements, of seven bits each, as make up whole bytes.
fn as_packet(packet: &[u8], bits: Range<usize>) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(bits.len() / 8 + 8);
    let (mut pending, mut count) = (0u32, 0);
    let mut append = |value: u32, width: usize| {
        (pending, count) = (pending << width | value, count + width);
        if count >= 8 {
            count -= 8;
            bytes.push((pending >> count) as u8);
        }
    };
    (0..bits.len() % 8).for_each(|_| append(FILL << 4, HEADER_BITS));
    for position in bits.clone().step_by(8) {
        let (at, width) = (position / 8, (bits.end - position).min(8));
        let pair = u16::from_be_bytes([packet[at], packet.get(at + 1).copied().unwrap_or(0)]);
        append((pair << (position % 8) >> (16 - width)).into(), width);
    }
    bytes
}

fn untimed(bytes: &[u8]) -> PacketRef<'_> {
    PacketRef::new(0, Timestamp::ZERO, Duration::ZERO, bytes)
}
