use super::content::Content;
use super::packets::Packets;
use crate::codec::container::flac;
use crate::codec::decode::Encoding;
use crate::codec::fields::Fields;
use crate::codec::labels::comments;
use crate::codec::{Error, Labels, Result};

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
