//! Denoises a recording of any length in bounded memory. This serves the command line, and is not
//! part of the stable interface.

use std::collections::VecDeque;
use std::thread;

use super::segments::{Grid, Joiner, Segment};
use super::{Analysis, Clip, Denoiser, Error, Progress, Settings};
use crate::solver::Status;

/// Denoises a clip of any length, in overlapping segments of about ten seconds. The result has the
/// clip's rate, channels and length, and no delay.
pub fn denoise(noisy: &Clip, settings: &Settings) -> Result<Clip, Error> {
    let mut position = 0;
    let read = |frames: usize| {
        position += frames;
        Ok(Input { noisy: noisy.excerpt(position - frames..position), clean: None })
    };
    let mut result = Queue::new(noisy.channels());
    let write = |output: Output| {
        result.push(&output.audio);
        Ok(())
    };
    let job = Job { settings, threads: 1, diagnostics: false };
    job.run::<Error>(noisy.rate(), noisy.channels(), read, write)?;
    Ok(noisy.with_samples(result.channels.concat()))
}

/// The next stretch of a recording.
pub struct Input {
    /// As many frames as were asked for, or fewer; none at the end.
    pub noisy: Clip,
    /// The same stretch of a clean reference: with every input, or with none.
    pub clean: Option<Clip>,
}

/// The result of one segment.
pub struct Output {
    /// The next stretch of the denoised recording.
    pub audio: Clip,
    /// The segment's start and every iteration.
    pub trace: Vec<Progress>,
    /// Why its run ended.
    pub status: Status,
}

/// How to process a recording.
pub struct Job<'a> {
    /// The settings of every segment.
    pub settings: &'a Settings,
    /// How many segments to solve at once. The result does not depend on it.
    pub threads: usize,
    /// Whether the trace holds diagnostics.
    pub diagnostics: bool,
}

impl Job<'_> {
    /// Pulls audio from `read` and pushes the results to `write`, in order, both on this thread.
    pub fn run<E: From<Error>>(
        &self,
        rate: u32,
        channels: usize,
        read: impl FnMut(usize) -> Result<Input, E>,
        mut write: impl FnMut(Output) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut cutter = Cutter::new(rate, channels, read)?;
        let mut joiner = Joiner::default();
        let mut deliver = |segment: Segment, solved: Output| {
            write(Output { audio: joiner.push(&segment, &solved.audio), ..solved })
        };
        if self.threads <= 1 {
            while let Some((segment, input)) = cutter.next()? {
                deliver(segment, self.solve(input)?)?;
            }
            return Ok(());
        }
        thread::scope(|scope| {
            let mut running = VecDeque::new();
            loop {
                // The next segment is read before the wait and started before the write, so that no
                // thread idles during either.
                let next = cutter.next()?;
                let must_wait = next.is_none() || running.len() == self.threads;
                let oldest = if must_wait { running.pop_front() } else { None };
                let finished = oldest.map(|(segment, handle)| (segment, join(handle)));
                if let Some((segment, input)) = next {
                    running.push_back((segment, scope.spawn(|| self.solve(input))));
                }
                match finished {
                    Some((segment, solved)) => deliver(segment, solved?)?,
                    None if running.is_empty() => return Ok(()),
                    None => {}
                }
            }
        })
    }

    fn solve(&self, input: Input) -> Result<Output, Error> {
        let mut denoiser = Denoiser::analysed(&Analysis::new(input.noisy), self.settings)?;
        if let Some(clean) = &input.clean {
            denoiser = denoiser.with_reference(clean)?;
        }
        if self.diagnostics {
            denoiser = denoiser.with_diagnostics();
        }
        let mut trace = vec![denoiser.progress()];
        trace.extend(&mut denoiser);
        let status = denoiser.status().expect("the run has ended");
        Ok(Output { audio: denoiser.output(), trace, status })
    }
}

fn join<T>(handle: thread::ScopedJoinHandle<'_, T>) -> T {
    handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Cuts a recording of unknown length into the segments of its [`Grid`].
struct Cutter<R> {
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
    fn new(rate: u32, channels: usize, read: R) -> Result<Self, Error> {
        let shape = Clip::new(Vec::new(), channels, rate)?;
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

    fn next(&mut self) -> Result<Option<(Segment, Input)>, E> {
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

/// The frames of a recording from `start` on.
struct Queue {
    channels: Vec<Vec<f32>>,
    start: u64,
}

impl Queue {
    fn new(channels: usize) -> Self {
        Self { channels: vec![Vec::new(); channels], start: 0 }
    }

    fn end(&self) -> u64 {
        self.start + self.channels[0].len() as u64
    }

    fn push(&mut self, clip: &Clip) {
        for (index, channel) in self.channels.iter_mut().enumerate() {
            channel.extend_from_slice(clip.channel(index));
        }
    }

    /// Forgets what comes before `segment`, and returns its planar samples.
    fn take(&mut self, segment: &Segment) -> Vec<f32> {
        let frames = (segment.read.end - segment.read.start) as usize;
        let mut samples = Vec::with_capacity(frames * self.channels.len());
        for channel in &mut self.channels {
            channel.drain(..(segment.read.start - self.start) as usize);
            samples.extend_from_slice(&channel[..frames]);
        }
        self.start = segment.read.start;
        samples
    }
}
