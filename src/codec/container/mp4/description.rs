use super::atom::{Atom, Name};
use crate::codec::container::apple::{self, Shape};
use crate::codec::decode::{Encoding, Sample};
use crate::codec::fields::Fields;
use crate::codec::{Error, Result};

/// The encoding and the channel mask in an `stsd` atom.
pub fn read(descriptions: &Atom) -> Result<(Encoding, u32)> {
    let entry = descriptions.after(8).children().next().ok_or(Error::ENDS_EARLY)??;
    let head = entry.head(64)?;
    let mut fields = Fields::big(&head);
    let version = fields.skip(8)?.u16()?;
    let (channels, bits) = (fields.skip(6)?.u16()?.into(), fields.u16()?.into());
    let mut shape = Shape { rate: fields.skip(4)?.u32()? >> 16, channels, bits };
    let mut flags = 0;
    // QuickTime's later versions have more fields. ISO's version 1 has not, and marks the parent.
    let extensions = match version {
        1 if descriptions.head(1)? == [0] => entry.after(44),
        2 => {
            (shape.rate, shape.channels) = (fields.skip(4)?.rate()?, fields.u32()? as usize);
            (shape.bits, flags) = (fields.skip(4)?.u32()? as usize, fields.u32()?);
            entry.after(64)
        }
        _ => entry.after(28),
    };
    let extension = |name: &Name| match extensions.read(&[name])? {
        None => extensions.read(&[b"wave", name]),
        found => Ok(found),
    };
    // Without the four bytes of version and flags.
    let versioned = |name: &Name| -> Result<Vec<u8>> {
        Ok(extension(name)?.unwrap_or_default().into_iter().skip(4).collect())
    };
    // The entry's own field stops at 65535 Hz.
    shape.rate = Fields::big(&versioned(b"srat")?).u32().unwrap_or(shape.rate);
    let mut encoding = match &entry.name {
        b"mp4a" => shape.described_by(&versioned(b"esds")?),
        b"alac" => Encoding::alac(&versioned(b"alac")?),
        b"fLaC" => Encoding::flac(Fields::big(&versioned(b"dfLa")?).skip(4)?.take(34)?),
        b"Opus" => opus(&extension(b"dOps")?.unwrap_or_default()),
        b"lpcm" => {
            let integer = if flags & 4 == 0 { Sample::Unsigned } else { Sample::Signed };
            shape.pcm(if flags & 1 == 0 { integer } else { Sample::Float }, flags & 2 != 0)
        }
        b"ipcm" | b"fpcm" => {
            let &[order, bits, ..] = &versioned(b"pcmC")?[..] else {
                return Err(Error::ENDS_EARLY);
            };
            Shape { bits: bits.into(), ..shape }.encoding(entry.name, order & 1 == 0)
        }
        _ => shape.encoding(entry.name, extension(b"enda")?.is_none_or(|e| e.last() != Some(&1))),
    }?;
    let speakers = apple::apply_layout(&versioned(b"chan")?, &mut encoding);
    Ok((encoding, speakers))
}

/// The four-letter code and the channels of a track that cannot be read.
pub fn outline(descriptions: &Atom) -> Result<(String, usize)> {
    let entry = descriptions.after(8).children().next().ok_or(Error::ENDS_EARLY)??;
    let channels = Fields::big(&entry.head(18)?).skip(16)?.u16()?;
    Ok((entry.name.escape_ascii().to_string(), channels.into()))
}

fn opus(config: &[u8]) -> Result<Encoding> {
    let mut fields = Fields::big(config);
    let (channels, delay, gain) = (fields.skip(1)?.u8()?, fields.u16()?, fields.skip(4)?.u16()?);
    Encoding::opus(&apple::opus_head(channels, delay, gain, fields.rest()))
}
