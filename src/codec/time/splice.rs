use std::ops::Range;

/// A run of frames made of stretches of a source, with silence between them.
#[derive(Default)]
pub struct Splice {
    /// Where each stretch starts here, and where it lies in the source.
    pieces: Vec<(u64, Range<u64>)>,
    frames: u64,
}

impl Splice {
    /// All of a source's `frames`, with `pauses`: each before which frame, and how long.
    pub fn with_pauses(frames: u64, pauses: impl IntoIterator<Item = (u64, u64)>) -> Self {
        let (mut splice, mut done) = (Self::default(), 0);
        for (at, length) in pauses.into_iter().filter(|&(at, _)| at < frames) {
            splice.play(done..at);
            splice.pause(length);
            done = done.max(at);
        }
        splice.play(done..frames);
        splice
    }

    pub fn pause(&mut self, frames: u64) {
        self.frames = self.frames.saturating_add(frames);
    }

    pub fn play(&mut self, source: Range<u64>) {
        if !source.is_empty() {
            self.pieces.push((self.frames, source.clone()));
            self.pause(source.end - source.start);
        }
    }

    pub fn frames(&self) -> u64 {
        self.frames
    }

    pub fn is_silent(&self) -> bool {
        self.pieces.is_empty()
    }

    /// The stretches of the source that sound in `frames`, each after its distance from their start.
    pub fn parts(&self, frames: Range<u64>) -> impl Iterator<Item = (u64, Range<u64>)> {
        let Range { start, end } = frames;
        let first = self.pieces.partition_point(|(at, _)| *at <= start).saturating_sub(1);
        let pieces = self.pieces[first..].iter().take_while(move |(at, _)| *at < end);
        pieces.filter_map(move |(at, source)| {
            let within = |frame: u64| source.start.saturating_add(frame - at).min(source.end);
            let from = start.max(*at);
            let part = within(from)..within(end);
            (!part.is_empty()).then_some((from - start, part))
        })
    }
}
