use super::queue::Queue;
use super::segments::{Grid, Segment};
use crate::audio::Clip;
use crate::settings::Error;

/// The next stretch of a recording.
pub struct Input {
    /// As many frames as were asked for, or fewer; none at the end.
    pub noisy: Clip,
    /// The same stretch of a clean reference: with every input, or with none.
    pub clean: Option<Clip>,
}

/// Cuts a recording of unknown length into the segments of its [`Grid`].
pub(super) struct Cutter<R> {
    read: R,
    grid: Grid,
    /// An empty clip with the recording's rate and channels.
    shape: Clip,
    noisy: Queue,
    clean: Queue,
    index: u64,
    ended: bool,
}

impl<E: From<Error>, R: FnMut(usize) -> Result<Input, E>> Cutter<R> {
    pub fn new(rate: u32, channels: usize, read: R) -> Result<Self, Error> {
        let shape = Clip::checked(Vec::new(), channels, rate)?;
        let (noisy, clean) = (Queue::new(channels), Queue::new(channels));
        Ok(Self {
            read,
            grid: Grid::new(rate, channels),
            shape,
            noisy,
            clean,
            index: 0,
            ended: false,
        })
    }

    pub fn next(&mut self) -> Result<Option<(Segment, Input)>, E> {
        let wanted = self.grid.settled_at(self.index);
        while !self.ended && self.noisy.end() < wanted {
            let Input { noisy, clean } = (self.read)((wanted - self.noisy.end()) as usize)?;
            if let Some(clean) = &clean {
                if !clean.lines_up_with(&noisy) {
                    return Err(Error::Reference.into());
                }
                self.clean.push(clean);
            }
            self.noisy.push(&noisy);
            self.ended = noisy.frames() == 0;
        }
        if self.index == self.grid.count(self.noisy.end()) {
            return Ok(None);
        }
        let segment = self.grid.segment(self.index, self.noisy.end());
        self.index += 1;
        let take = |queue: &mut Queue| self.shape.with_samples(queue.take(&segment));
        let clean = (self.clean.end() > 0).then(|| take(&mut self.clean));
        let input = Input { noisy: take(&mut self.noisy), clean };
        Ok(Some((segment, input)))
    }
}
