//! Keeps a result on disk between the two passes that finish it.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::PathBuf;

use dpfs::denoise::Clip;

pub struct Spool {
    folder: PathBuf,
    /// A nameless file in that folder, once there is something to keep.
    file: Option<File>,
    /// The number of samples, the channels and the rate of each piece.
    pieces: Vec<(usize, usize, u32)>,
}

impl Spool {
    pub fn in_folder(folder: PathBuf) -> Self {
        Self { folder, file: None, pieces: Vec::new() }
    }

    pub fn push(&mut self, piece: &Clip) -> io::Result<()> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile_in(&self.folder)?),
        };
        self.pieces.push((piece.samples().len(), piece.channels(), piece.rate()));
        file.write_all(bytemuck::cast_slice(piece.samples()))
    }

    /// Reads the pieces back, in order.
    pub fn pieces(&self) -> io::Result<impl Iterator<Item = io::Result<Clip>>> {
        let mut file = self.file.as_ref();
        file.iter_mut().try_for_each(|file| file.rewind())?;
        Ok(self.pieces.iter().map(move |&(len, channels, rate)| {
            let mut samples = vec![0.0_f32; len];
            let file = file.as_mut().expect("the first piece made the file");
            file.read_exact(bytemuck::cast_slice_mut(&mut samples))?;
            Clip::new(samples, channels, rate).map_err(io::Error::other)
        }))
    }
}
