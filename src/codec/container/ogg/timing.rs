use super::page::Page;
use crate::codec::container::table::Table;
use crate::codec::decode::{Codec, LONGEST_TRIM};

/// Compares the times of the pages with the sound on them. A first page that has more sound than
/// its time starts early, and a last page that has is padded.
#[derive(Default)]
pub struct Timing {
    /// What to add to the times of this stream; unknown before its first page of sound.
    shift: Option<i64>,
    is_joined_on: bool,
    /// By how many frames the sound so far falls short of its time.
    late: i64,
    /// The frames to drop from the start, besides the codec's delay, and from the end.
    pub early: u64,
    pub padding: u64,
}

impl Timing {
    /// Another file follows, whose times start afresh.
    pub fn start_again(&mut self) {
        (self.shift, self.is_joined_on) = (None, true);
    }

    /// Takes the page whose sound was last added to `table`, from frame `first` on. Any pause goes
    /// before frame `pause`.
    pub fn see(&mut self, page: &Page, first: u64, pause: u64, table: &mut Table) {
        let behind = page.granule.min(i64::MAX / 4) - table.frames() as i64;
        let (shift, pause) = match self.shift {
            Some(shift) => (shift, pause),
            None => (self.first_shift(page, first, behind, table), first),
        };
        self.shift = Some(shift);
        let late = behind.saturating_add(shift);
        let excess = u64::try_from(self.late.saturating_sub(late)).unwrap_or(0);
        self.padding = if page.is_last() && excess <= LONGEST_TRIM { excess } else { 0 };
        if self.padding == 0 {
            self.late = late;
            let seconds = (pause as f64 + late as f64) / f64::from(table.encoding().rate);
            table.clock.see(pause, seconds);
        }
    }

    fn first_shift(&mut self, page: &Page, first: u64, behind: i64, table: &Table) -> i64 {
        let priming = table.priming() as i64;
        match (self.is_joined_on, page.is_last()) {
            (false, false) => {
                let early = (-behind - priming).max(0);
                // Opus has its header for that, and some recorders count from a packet's start.
                if matches!(table.encoding().codec, Codec::Vorbis(_)) {
                    self.early = early as u64;
                }
                priming + early
            }
            (false, true) => priming,
            (true, false) => self.late.saturating_sub(behind),
            (true, true) => self.late.saturating_add_unsigned(first),
        }
    }
}
