//! What a kind of file can hold depends on the build of ffmpeg, so we ask it by trying.

use dpfs::denoise::Clip;
use dpfs::internal::codec::{self, Info};

use super::Error;
use super::comments::is_mp4;
use super::feed::feed;
use super::parts::Part;
use super::recipe::Recipe;
use super::sound::Sound;
use crate::output::Order;
use crate::plan::Kind;

/// The ways to encode the sound, the best first: as it was, or as is usual in this kind of file.
fn sounds(order: &Order, recipe: &Recipe) -> Vec<Sound> {
    let muxer = recipe.muxer;
    use codec::Kind::{Matroska, Mov, Mp4, Ogg, WebM};
    let (info, old) = (order.info, order.info.origin.codec.as_str());
    let (usual, may_stay) = match (order.kind, info.origin.container) {
        (Kind::Lossy(row), Mp4 | Ogg) => (row.codec, order.keeps_codec),
        (Kind::Lossy(row), _) => (row.codec, false),
        (Kind::Video(row), _) if info.depth.is_some() && ["matroska", "mov"].contains(&muxer) => {
            (row.codec, true)
        }
        // Few programs play plain samples in MP4, so they stay only in a copy of an MP4 that had them.
        (Kind::Video(row), container @ (Mp4 | Mov)) if old == "pcm" => {
            (row.codec, container == Mp4 && recipe.is_bare())
        }
        (Kind::Video(row), Mp4 | Mov) => (row.codec, is_mp4(muxer)),
        (Kind::Video(row), Matroska | WebM) => (row.codec, !is_mp4(muxer)),
        (Kind::Video(row), _) => (row.codec, false),
        (Kind::Lossless(_), _) => return Vec::new(),
    };
    let mut sounds = Vec::new();
    if may_stay && old != usual {
        let depth = order.depth.unwrap_or(info.default_depth());
        let lossless = Sound::lossless(old, info, depth).filter(|_| order.kbps.is_none());
        sounds.extend(lossless.map(|it| if muxer == "mp4" { it.big_endian() } else { it }));
        sounds.extend(Sound::lossy(old, info, order.kbps));
    }
    let was_lossless = order.copies_streams() && info.depth.is_some() && order.kbps.is_none();
    sounds.extend(Sound::lossy(usual, info, order.kbps).into_iter().map(|mut sound| {
        sound
            .changes
            .extend(was_lossless.then(|| format!("its lossless sound is saved as {usual}")));
        sound
    }));
    sounds
}

/// The first way to encode the sound that works, and those of the parts that the file can hold.
pub fn settle<'a>(
    recipe: &Recipe,
    order: &Order,
    parts: Vec<Part<'a>>,
    lost: &mut Vec<String>,
) -> Result<(Sound, Vec<Part<'a>>), Error> {
    let (label, channels) = (order.kind.label(), order.info.channels);
    let mut refusal =
        Error::CannotHold(format!("{label} cannot hold {channels} channels: save as WAV"));
    let mut lacking = None;
    for mut sound in sounds(order, recipe) {
        let (codec, instead) = (sound.codec, lacking.filter(|&encoder| encoder != sound.encoder));
        sound
            .changes
            .extend(instead.map(|it| format!("saved as {codec}, since this ffmpeg lacks {it}")));
        let attempt = |parts: &[&Part]| trial(recipe, order.info, &sound, parts);
        if attempt(&parts.iter().collect::<Vec<_>>()).is_ok() {
            return Ok((sound, parts));
        }
        let alone = Part::Sound(None);
        if let Err(error) = attempt(&[&alone]) {
            let is_lacking = error.to_string().contains("Unknown encoder");
            lacking = lacking.or(is_lacking.then_some(sound.encoder));
            refusal = if is_lacking { Error::NoEncoder(sound.encoder) } else { error };
            continue;
        }
        let fits = |part: &Part| matches!(part, Part::Sound(_)) || attempt(&[&alone, part]).is_ok();
        let mut kept = Vec::new();
        for part in parts {
            let (name, converted) = (part.name(), part.converted(recipe.muxer));
            let is_picture = matches!(part, Part::Copy(it) if it.is_picture());
            match [part].into_iter().chain(converted).find(fits) {
                Some(part) => kept.push(part),
                None if is_picture => {
                    let picture = name.unwrap_or_default();
                    let cause =
                        format!("{label} cannot hold {picture} as it is: save as MKV or MOV");
                    return Err(Error::CannotHold(cause));
                }
                None => lost.extend(name),
            }
        }
        return Ok((sound, kept));
    }
    Err(refusal)
}

/// Writes a moment of silence, so that a refusal comes before the long work.
fn trial(recipe: &Recipe, info: &Info, sound: &Sound, parts: &[&Part]) -> Result<(), Error> {
    let moment = Info { frames: u64::from(info.rate / 8), ..info.clone() };
    let (mut process, mut writer) = feed(&recipe.arguments(sound, parts, true), &moment, sound)?;
    let silence = vec![0.0; moment.frames as usize * info.channels];
    // It may have had enough already.
    let _ = Clip::new(silence, info.channels, info.rate).map(|silence| writer.write(&silence));
    drop(writer);
    process.finish().map(drop)
}
