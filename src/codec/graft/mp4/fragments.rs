//! Makes one index of those of a movie's fragments.

use std::iter::repeat_n;

use super::MovieTrack;
use super::layout::{self, ChunkStart};
use super::node::Node;
use crate::codec::container::mp4::atom::{Atom, TABLES};
use crate::codec::container::mp4::fragments::{self, SampleRun};
use crate::codec::container::mp4::samples::{self, SampleChunk};
use crate::codec::container::mp4::trim::{self, Edit};
use crate::codec::fields::Fields;
use crate::codec::{Error, Result};

const TOO_MANY: Error = Error::Damaged("it claims more samples than it can hold");

/// `defaults` is the movie's `mvex` atom.
pub fn absorb(
    defaults: &Atom,
    tracks: &mut [MovieTrack],
    index: &mut Node,
    movie_scale: u32,
) -> Result<()> {
    let size = defaults.input.len();
    let mut all = tracks.iter().map(|track| Tables::of(&track.atom)).collect::<Result<Vec<_>>>()?;
    fragments::each_run(&Atom::file(defaults.input), defaults, |run| {
        // A recording that was cut off loses the samples that are not whole.
        let whole = size.saturating_sub(run.offset).checked_div(run.sample.size);
        let count = run.count.min(whole.unwrap_or(u64::MAX));
        let place = all.iter().position(|tables| tables.id == run.track);
        if let Some(place) = place.filter(|_| count > 0) {
            tracks[place].chunks.extend(all[place].add(SampleRun { count, ..run }));
            (all[place].count <= size).then_some(()).ok_or(TOO_MANY)?;
        }
        Ok(run.count * run.sample.size)
    })?;
    let nodes = index.all(b"trak").zip(tracks);
    nodes
        .zip(all)
        .try_for_each(|((node, track), tables)| tables.store(node, &track.atom, movie_scale))
}

/// How many samples in a row have which value.
#[derive(Default)]
struct RunLengths(Vec<(u64, u32)>);

impl RunLengths {
    fn read(table: &[u8]) -> Result<Self> {
        Ok(Self(samples::pairs(table)?.into_iter().map(|(count, it)| (count, it as u32)).collect()))
    }

    fn push(&mut self, count: u64, value: u32) {
        match self.0.last_mut() {
            Some(last) if last.1 == value => last.0 += count,
            _ => self.0.extend((count > 0).then_some((count, value))),
        }
    }

    fn each(&self) -> impl Iterator<Item = u32> {
        self.0.iter().flat_map(|&(count, value)| repeat_n(value, count as usize))
    }

    fn table(&self, name: &[u8; 4]) -> Node {
        Node::table(name, self.0.iter().map(|&(count, value)| [count as u32, value]))
    }
}

/// The samples of one track. Times are in the ticks of its media.
#[derive(Default)]
struct Tables {
    id: u32,
    scale: f64,
    count: u64,
    durations: RunLengths,
    sizes: RunLengths,
    delays: RunLengths,
    /// 1 for a sample at which decoding can start.
    keys: RunLengths,
    chunks: Vec<SampleChunk>,
    /// Where the last chunk ends in the file.
    end: Option<u64>,
    /// When the first sample is decoded, and when the next will be.
    origin: i128,
    time: i128,
    /// From when to when the samples are shown.
    shown: Option<(i128, i128)>,
}

impl Tables {
    /// With the samples that come before any fragment.
    fn of(track: &Atom) -> Result<Self> {
        let (id, scale, tables) = (track.track_id()?, track.media_scale()?.into(), track.tables()?);
        let mut own = Self { id, scale, ..Self::default() };
        let sizes = tables.read(&[b"stsz"])?.unwrap_or_default();
        if Fields::big(&sizes).skip(8).and_then(Fields::u32).unwrap_or(0) == 0 {
            own.chunks = samples::chunks(&tables).unwrap_or_default();
            return Ok(own);
        }
        samples::each_run(&tables, |_, count, size| {
            own.sizes.push(count, size as u32);
            own.count += count;
            (own.count <= track.input.len()).then_some(()).ok_or(TOO_MANY)
        })?;
        own.chunks = samples::chunks(&tables)?;
        own.durations = RunLengths::read(&tables.require(&[b"stts"])?.bytes()?)?;
        own.time =
            own.durations.0.iter().map(|&(count, each)| i128::from(count) * i128::from(each)).sum();
        own.delays = tables
            .read(&[b"ctts"])?
            .map_or(Ok(RunLengths(vec![(own.count, 0)])), |it| RunLengths::read(&it))?;
        own.shown = Some((own.delays.each().next().map_or(0, |it| (it as i32).into()), own.time));
        let (keys, mut done) = (tables.read(&[b"stss"])?, 0);
        for number in keys.iter().flat_map(|keys| keys.as_chunks().0.iter().skip(2)) {
            let number = u64::from(u32::from_be_bytes(*number));
            if (done + 1..=own.count).contains(&number) {
                own.keys.push(number - done - 1, 0);
                own.keys.push(1, 1);
                done = number;
            }
        }
        own.keys.push(own.count - done, keys.is_none().into());
        Ok(own)
    }

    /// Returns the start of the run, if it begins a chunk.
    fn add(
        &mut self,
        SampleRun { offset, count, description, sample, due, .. }: SampleRun,
    ) -> Option<ChunkStart> {
        due.into_iter().for_each(|due| self.resume_at(due.into()));
        let seconds = (self.time - self.origin) as f64 / self.scale;
        let from = self.time + i128::from(sample.delay);
        let length = i128::from(count) * i128::from(sample.duration);
        let (first, last) = self.shown.unwrap_or((from, from));
        self.shown = Some((first.min(from), last.max(from + length)));
        (self.time, self.count) = (self.time + length, self.count + count);
        self.durations.push(count, sample.duration as u32);
        self.sizes.push(count, sample.size as u32);
        self.delays.push(count, sample.delay as u32);
        self.keys.push(count, sample.is_key().into());

        let follows = self.end.replace(offset + count * sample.size) == Some(offset);
        if let Some(chunk) =
            self.chunks.last_mut().filter(|it| follows && it.description == description)
        {
            chunk.samples = chunk.samples.saturating_add(count as u32);
            return None;
        }
        self.chunks.push(SampleChunk { offset, samples: count as u32, description });
        Some(ChunkStart { offset, seconds })
    }

    /// Has the next sample decoded at this time, by making the last one longer or shorter.
    fn resume_at(&mut self, time: i128) {
        let Some((count, last)) = self.durations.0.pop() else {
            (self.origin, self.time) = (time, time);
            return;
        };
        let duration = (i128::from(last) + time - self.time).clamp(1, i32::MAX.into());
        self.durations.push(count.saturating_sub(1), last);
        self.durations.push(1, duration as u32);
        self.time += duration - i128::from(last);
    }

    fn store(self, node: &mut Node, track: &Atom, movie_scale: u32) -> Result<()> {
        let Some((first, last)) = self.shown else { return Ok(()) };
        let tables = node.at(TABLES)?;
        // These would describe only the samples before the fragments.
        tables
            .children
            .retain(|it| !matches!(&it.name, b"ctts" | b"stss" | b"sdtp" | b"stps" | b"cslg"));
        tables.replace(self.durations.table(b"stts"), &[]);
        tables.replace(
            layout::groups(self.chunks.iter().map(|it| (it.samples, it.description))),
            &[],
        );
        let common = if let [(_, size)] = self.sizes.0[..] { size } else { 0 };
        let sizes = self.sizes.each().take_while(|_| common == 0);
        let words = [0, common, self.count as u32].into_iter().chain(sizes);
        tables.replace(
            Node::leaf(b"stsz", &[&words.flat_map(u32::to_be_bytes).collect::<Vec<_>>()]),
            &[b"stz2"],
        );
        if self.delays.0.iter().any(|&(_, delay)| delay != 0) {
            let mut table = self.delays.table(b"ctts");
            table.body[0] = self.delays.0.iter().any(|&(_, delay)| (delay as i32) < 0).into();
            tables.children.push(table);
        }
        if self.keys.0.iter().any(|&(_, key)| key == 0) {
            let keys = (1..=u32::MAX).zip(self.keys.each()).filter(|&(_, key)| key == 1);
            tables.children.push(Node::table(b"stss", keys.map(|(number, _)| [number])));
        }
        node.at(&[b"mdia", b"mdhd"])?.set_duration((self.time - self.origin).max(0) as u64)?;

        // Tables begin at time 0, so a later start moves to the edit list.
        let in_movie = |ticks: i128| ticks as f64 * f64::from(movie_scale) / self.scale;
        let mut edits = trim::edits(track)?;
        let stated =
            i128::from(edits.pop_if(|it| it.start.is_some()).and_then(|it| it.start).unwrap_or(0));
        let paused = edits.pop_if(|it| it.start.is_none()).map_or(0, |it| it.duration);
        let start = stated.max(first);
        edits.push(Edit::new(paused.saturating_add(in_movie(start - stated).round() as u64), None));
        let within = (start - self.origin).max(0) as u64;
        edits.push(Edit::new(in_movie(last - start).ceil() as u64, Some(within)));
        node.set_edits(edits)
    }
}
