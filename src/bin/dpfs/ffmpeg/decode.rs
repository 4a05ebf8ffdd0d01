//! The survey needs to seek and to know the length, so what ffmpeg decodes waits in a nameless file.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;

use dpfs::internal::codec::Error::{NoAudio, TooLong};
use dpfs::internal::codec::{Info, Labels, Origin, Reader};

use super::process::{Arguments, Process};
use super::{Error, Probe, cover, probe};

/// A gap counts from this many seconds, just under one packet of the usual codecs. Less is taken for a
/// recorder's unsteady clock, and filling it would chop the sound.
const LEAST_GAP: f64 = 0.019;
/// The same for formats whose times are rough, such as AVI and Windows Media.
const LEAST_ROUGH_GAP: f64 = 0.1;
/// Decoders hold back no more packets than this before their first sound.
const FIRST_PACKETS: usize = 16;

/// The sound track of `origin`, what it holds, and any complaint of ffmpeg's about it.
pub fn decode(
    probe: &Probe,
    origin: Origin,
    scratch: &Path,
) -> Result<(Reader, Info, Option<String>), Error> {
    let sound = probe.sounds().nth(origin.track).ok_or(NoAudio)?;
    let mut arguments = Arguments::default();
    arguments.recording(&probe.path).add(format!("-map 0:{}", sound.index));
    let is_exact = probe.has_clock() || probe.format.format_name == "mpegts";
    let mut lead = 0.0;
    if is_exact || origin.has_picture {
        let gap = if is_exact { LEAST_GAP } else { LEAST_ROUGH_GAP };
        // Its `first_pts` would fill in the start again whenever a broadcast changes its channels.
        arguments.add(format!("-af aresample=async=1:min_hard_comp={gap}"));
        lead = first_sound(probe, sound.index)?.map_or(0.0, |time| time - origin.start_seconds);
    }
    arguments.add("-map_metadata -1 -map_chapters -1 -c:a pcm_f32le -f wav pipe:1");

    let no_room = |error| Error::NoRoom(scratch.into(), error);
    let mut file = tempfile::tempfile_in(scratch).map_err(no_room)?;
    let mut process = Process::start("ffmpeg", &arguments)?;
    let spooled = spool(&mut BufReader::new(&mut process.output), &mut file, lead);
    if spooled.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::UnexpectedEof) {
        return Err(process.finish().err().unwrap_or(NoAudio.into()));
    }
    spooled.map_err(no_room)?.then_some(()).ok_or(TooLong)?;
    let complaint = process.finish()?;

    let mut reader = Reader::open(file)?;
    if sound.depth().is_none() {
        reader.expect_lossy();
    }
    let Info { rate, channels, frames, ref labels, .. } = *reader.info();
    let labels =
        Labels { speakers: labels.speakers, pictures: cover::all_of(probe), ..probe.labels() };
    Ok((reader, Info { rate, channels, frames, depth: sound.depth(), labels, origin }, complaint))
}

/// The time of a stream's first sample.
fn first_sound(probe: &Probe, stream: usize) -> Result<Option<f64>, Error> {
    let question = format!(
        "-select_streams {stream} -read_intervals %+#{FIRST_PACKETS} \
         -show_entries frame=best_effort_timestamp_time"
    );
    let answer = probe::ask(Arguments::default().add(question).recording(&probe.path))?;
    Ok(answer["frames"][0]["best_effort_timestamp_time"]
        .as_str()
        .and_then(|time| time.parse().ok()))
}

/// Copies a WAV stream with its sound `lead` seconds later, and tells whether it was short enough.
fn spool(wav: &mut impl Read, file: &mut File, lead: f64) -> io::Result<bool> {
    let mut copy = |length: u32| {
        let mut bytes = vec![0; length.min(u16::MAX.into()) as usize];
        wav.read_exact(&mut bytes).and_then(|()| file.write_all(&bytes)).map(|()| bytes)
    };
    let number = |bytes: &[u8], at: usize| {
        bytes.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |&word| u32::from_le_bytes(word))
    };
    copy(12)?;
    let (mut rate, mut bytes_a_second) = (1, 0);
    while let Some(head) = Some(copy(8)?).filter(|head| !head.starts_with(b"data")) {
        let body = copy(number(&head, 4))?;
        if head.starts_with(b"fmt ") {
            (rate, bytes_a_second) = (number(&body, 4).max(1), number(&body, 8));
        }
    }
    let most = Info::MAX_HOURS * 3600 * u64::from(bytes_a_second);
    let shift = (lead.abs() * f64::from(rate)).round() as u64;
    let shift = shift.saturating_mul((bytes_a_second / rate).into()).min(most);
    if lead > 0.0 {
        file.seek(SeekFrom::Current(shift as i64))?;
    } else {
        io::copy(&mut wav.take(shift), &mut io::sink())?;
    }
    let length = io::copy(&mut wav.take(most + 1), file)?;
    file.rewind().map(|()| length <= most)
}
