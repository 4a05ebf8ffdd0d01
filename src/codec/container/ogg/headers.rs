use super::packets::Packets;
use crate::codec::container::flac;
use crate::codec::decode::Encoding;
use crate::codec::fields::Fields;
use crate::codec::labels::comments;
use crate::codec::{Error, Labels, Result};

/// What a stream holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Vorbis,
    Opus,
    Flac,
    /// Sound in the codec of this name.
    Foreign(&'static str),
    Picture,
    /// An index, subtitles, or anything else.
    Other,
}

const SIGNATURES: &[(&[u8], Content)] = &[
    (b"\x01vorbis", Content::Vorbis),
    (b"OpusHead", Content::Opus),
    (b"\x7fFLAC", Content::Flac),
    (b"fLaC", Content::Foreign("An early form of FLAC in Ogg")),
    (b"Speex   ", Content::Foreign("Speex")),
    (b"CELT    ", Content::Foreign("CELT")),
    (b"PCM     ", Content::Foreign("PCM in Ogg")),
    (b"\x01audio", Content::Foreign("Ogg Media (OGM)")),
    (b"\x80theora", Content::Picture),
    (b"\x01video", Content::Picture),
    (b"OVP80", Content::Picture),
    (b"BBCD\0", Content::Picture),
];

impl Content {
    /// By the stream's first packet.
    pub fn of(first: &[u8]) -> Self {
        SIGNATURES
            .iter()
            .find(|(magic, _)| first.starts_with(magic))
            .map_or(Self::Other, |row| row.1)
    }

    pub fn is_sound(self) -> bool {
        !matches!(self, Self::Picture | Self::Other)
    }
}

/// Reads the packets before the audio.
pub fn read(packets: &mut Packets) -> Result<(Encoding, Labels)> {
    let (first, mut labels) = (packets.header()?, Labels::default());
    let encoding = match Content::of(&first) {
        Content::Vorbis => {
            comments::read(Fields::big(&packets.header()?).skip(7)?.rest(), &mut labels);
            let mut fields = Fields::new(&first, false);
            let (channels, rate) = (fields.skip(11)?.u8()?, fields.u32()?);
            Encoding::vorbis(&[&first[..], &packets.header()?].concat(), rate, channels.into())
        }
        Content::Opus => {
            comments::read(Fields::big(&packets.header()?).skip(8)?.rest(), &mut labels);
            Encoding::opus(&first)
        }
        Content::Flac => {
            let mut is_last = Fields::big(&first).skip(13)?.u8()? & 0x80 != 0;
            while !is_last {
                let block = packets.header()?;
                let mut fields = Fields::big(&block);
                let kind = fields.u8()?;
                flac::take_block(kind, fields.skip(3)?.rest().into(), &mut labels);
                is_last = kind & 0x80 != 0;
            }
            Encoding::flac(Fields::big(&first).skip(17)?.take(34)?)
        }
        Content::Foreign(name) => Err(Error::unsupported(name)),
        Content::Picture | Content::Other => Err(Error::NoAudio),
    }?;
    Ok((encoding, labels))
}
