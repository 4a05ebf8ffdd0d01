//! What is done to ffmpeg's file to make it the result.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::PathBuf;

use dpfs::internal::codec::Error::{Read as CannotRead, Write as CannotWrite};
use dpfs::internal::codec::{Graft, Labels, Placement};

use super::{Error, Probe, losses, padding};
use crate::output::Staged;

const WRITE_BUFFER: usize = 1 << 20;

pub enum Completion {
    /// It holds the sound alone, which goes into a copy of this recording.
    Graft(PathBuf, Placement),
    /// It is an MP3 of so many frames at this rate, and gets this ID3 tag.
    Mp3 { tag: Vec<u8>, frames: u64, rate: u32 },
    /// It gets these labels, of which ffmpeg would write only some.
    Relabel(Labels),
    /// It should have these labels. In MP4, those that it lacks can be added.
    Check { labels: Labels, can_add: bool },
}

impl Completion {
    /// Returns the names of what was not kept.
    pub fn apply(self, output: &Staged) -> Result<Vec<String>, Error> {
        match self {
            Self::Graft(recording, placement) => {
                let original = File::open(recording).map_err(CannotRead)?;
                write(Graft::replace_sound(original, move_aside(output)?, &placement)?, output)
            }
            Self::Mp3 { tag, frames, rate } => {
                let (mut sound, mut file) = (move_aside(output)?, output.file());
                let written = padding::correct(&sound, frames, rate)
                    .and_then(|()| sound.rewind())
                    .and_then(|()| file.write_all(&tag))
                    .and_then(|()| io::copy(&mut sound, &mut file));
                Ok(written.map(|_| Vec::new()).map_err(CannotWrite)?)
            }
            Self::Relabel(labels) => write(Graft::relabel(move_aside(output)?, &labels)?, output),
            Self::Check { labels, can_add } => {
                let result = Probe::of(output.temporary_path())?;
                let found = result.labels();
                if can_add && labels.tags.iter().any(|tag| found.tag(&tag.key).is_none()) {
                    return Self::Relabel(labels).apply(output);
                }
                Ok(losses::of_labels(&labels, &result))
            }
        }
    }
}

/// Moves what ffmpeg wrote into a nameless file.
fn move_aside(output: &Staged) -> Result<File, Error> {
    let (mut file, path) = (output.file(), output.temporary_path());
    let mut moved = || {
        let mut aside = tempfile::tempfile_in(path.parent().unwrap_or(path))?;
        file.rewind()?;
        io::copy(&mut file, &mut aside)?;
        file.set_len(0).and_then(|()| file.rewind()).map(|()| aside)
    };
    Ok(moved().map_err(CannotWrite)?)
}

fn write(mut graft: Graft, output: &Staged) -> Result<Vec<String>, Error> {
    let mut file = BufWriter::with_capacity(WRITE_BUFFER, output.file());
    while graft.step(&mut file)?.is_some() {}
    Ok(graft.left_out().to_vec())
}
