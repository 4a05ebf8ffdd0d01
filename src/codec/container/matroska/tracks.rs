use super::element::Element;
use super::lacing;
use crate::codec::container::apple::Shape;
use crate::codec::container::{Candidate, MOST_TRACKS, stated};
use crate::codec::decode::{Encoding, Sample};
use crate::codec::fields::Fields;
use crate::codec::{Error, Result, SoundTrack};

pub const TRACK_ENTRY: u32 = 0xae;
pub const TRACK_NUMBER: u32 = 0xd7;
pub const TRACK_UID: u32 = 0x73c5;
const NAME: u32 = 0x536e;
const LANGUAGE: u32 = 0x22_b59c;
pub const TRACK_TYPE: u32 = 0x83;
const FLAG_DEFAULT: u32 = 0x88;
pub const CODEC_ID: u32 = 0x86;
pub const CODEC_PRIVATE: u32 = 0x63a2;
pub const CODEC_DELAY: u32 = 0x56aa;
pub const CONTENT_ENCODINGS: u32 = 0x6d80;
pub const AUDIO: u32 = 0xe1;
const SAMPLING_FREQUENCY: u32 = 0xb5;
const CHANNELS: u32 = 0x9f;
const BIT_DEPTH: u32 = 0x6264;

/// The types of track.
pub const PICTURE: u64 = 1;
pub const SOUND: u64 = 2;

pub struct Sound {
    pub number: u64,
    pub uid: u64,
    pub encoding: Encoding,
    pub delay_nanoseconds: Option<u64>,
}

/// The sound tracks, and whether there is a picture.
pub(super) fn list(tracks: &Element) -> Result<(Vec<Candidate<Sound>>, bool)> {
    let (mut candidates, mut has_picture) = (Vec::new(), false);
    for entry in tracks.all(TRACK_ENTRY).take(MOST_TRACKS) {
        let entry = entry?;
        match entry.uint(TRACK_TYPE)? {
            Some(PICTURE) => has_picture = true,
            Some(SOUND) => candidates.push(candidate(&entry)?),
            _ => {}
        }
    }
    Ok((candidates, has_picture))
}

fn candidate(entry: &Element) -> Result<Candidate<Sound>> {
    let (number, uid) =
        (entry.uint(TRACK_NUMBER)?.unwrap_or(0), entry.uint(TRACK_UID)?.unwrap_or(0));
    let (encoding, delay_nanoseconds) = (encoding(entry), entry.uint(CODEC_DELAY)?);
    let (codec, channels) = match &encoding {
        Ok(encoding) => (encoding.name().into(), encoding.channels),
        Err(_) => {
            let channels =
                entry.find(AUDIO)?.map(|audio| audio.uint(CHANNELS)).transpose()?.flatten();
            let codec = entry.text(CODEC_ID)?.trim_start_matches("A_").to_lowercase();
            (codec, channels.unwrap_or(1).min(u16::MAX.into()) as usize)
        }
    };
    let (language, name) = (stated(entry.text(LANGUAGE)?), stated(entry.text(NAME)?));
    Ok(Candidate {
        about: SoundTrack { id: number as u32, codec, channels, language, name },
        is_default: entry.uint(FLAG_DEFAULT)? != Some(0),
        reading: encoding.map(|encoding| Sound { number, uid, encoding, delay_nanoseconds }),
    })
}

fn encoding(entry: &Element) -> Result<Encoding> {
    if entry.find(CONTENT_ENCODINGS)?.is_some() {
        return Err(Error::unsupported("Matroska with compressed headers or encryption"));
    }
    let audio = entry.find(AUDIO)?.ok_or(Error::Damaged("it has no format header"))?;
    let count =
        |id, default| audio.uint(id).map(|n| n.unwrap_or(default).min(u16::MAX.into()) as usize);
    let rate = audio.float(SAMPLING_FREQUENCY)?.unwrap_or(8000.0).round() as u32;
    let shape = Shape { rate, channels: count(CHANNELS, 1)?, bits: count(BIT_DEPTH, 0)? };
    let integer = if shape.bits == 8 { Sample::Unsigned } else { Sample::Signed };
    let setup = entry.bytes(CODEC_PRIVATE)?;
    match entry.text(CODEC_ID)?.as_str() {
        "A_OPUS" => Encoding::opus(&setup),
        "A_ALAC" => Encoding::alac(&setup),
        "A_FLAC" => Encoding::flac(Fields::big(&setup).skip(8)?.take(34)?),
        "A_VORBIS" => match lacing::split(lacing::XIPH, &setup).as_deref() {
            Some([identity, _comments, books]) => {
                let headers = [&setup[identity.clone()], &setup[books.clone()]].concat();
                Encoding::vorbis(&headers, rate, shape.channels)
            }
            _ => Err(Error::ENDS_EARLY),
        },
        "A_MPEG/L1" | "A_MPEG/L2" | "A_MPEG/L3" => Encoding::mpeg(rate, shape.channels),
        "A_PCM/INT/LIT" => shape.pcm(integer, false),
        "A_PCM/INT/BIG" => shape.pcm(integer, true),
        "A_PCM/FLOAT/IEEE" => shape.pcm(Sample::Float, false),
        "A_AC3" | "A_EAC3" => Err(Error::unsupported_code(*b"ac-3")),
        "A_DTS" => Err(Error::unsupported_code(*b"dtsc")),
        "A_TRUEHD" | "A_MLP" => Err(Error::unsupported_code(*b"mlpa")),
        "A_WAVPACK4" => Err(Error::unsupported("WavPack")),
        "A_TTA1" => Err(Error::unsupported("True Audio")),
        "A_MS/ACM" => Err(Error::unsupported("A Windows codec in Matroska")),
        name if name.starts_with("A_AAC") => {
            Encoding::aac(Some(&setup[..]).filter(|setup| !setup.is_empty()), rate, shape.channels)
        }
        name => Err(Error::Unsupported(format!(
            "The codec \"{:.32}\"",
            name.escape_default().to_string()
        ))),
    }
}
