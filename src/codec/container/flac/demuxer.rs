use symphonia::core::formats::{FormatReader, SeekMode, SeekTo};
use symphonia::core::packet::Packet;
use symphonia::core::units::Timestamp;
use symphonia::default::formats::FlacReader;

use crate::codec::Result;
use crate::codec::error::guarded;
use crate::codec::input::Input;

/// The packets of FLAC, as Symphonia finds them.
pub struct Demuxer {
    input: Input,
    format: FlacReader<'static>,
}

impl Demuxer {
    pub fn open(input: &Input) -> Result<Self> {
        let format = guarded(|| FlacReader::try_new(input.stream(), Default::default()))?;
        Ok(Self { input: input.clone(), format })
    }

    /// The length that the header gives.
    pub fn stated_frames(&self) -> Option<u64> {
        self.format.tracks().first()?.num_frames
    }

    pub fn next_packet(&mut self) -> Result<Option<Packet>> {
        guarded(|| self.format.next_packet())
    }

    pub fn rewind(&mut self) -> Result<()> {
        *self = Self::open(&self.input)?;
        Ok(())
    }

    /// Moves to a packet near `time`.
    pub fn seek(&mut self, time: i64) -> Result<()> {
        // The parser can remember the last packet across a seek, and pass over all before it.
        self.rewind()?;
        let to = SeekTo::Timestamp { ts: Timestamp::new(time), track_id: 0 };
        guarded(|| self.format.seek(SeekMode::Accurate, to)).map(drop)
    }
}
