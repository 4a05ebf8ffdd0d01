//! How much damage a recording has.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Ceilings, ChannelPrior, Evidence, Marks, clicks};
use super::{Detector, Dips, Excess, Interference, Plosives};
use crate::audio::Clip;

/// The damage in the parts of a recording that have been looked at.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Damage {
    pub frames: u64,
    pub seconds: f64,
    pub channels: Vec<ChannelTally>,
}

/// The damage in one channel.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct ChannelTally {
    ceilings: Ceilings,
    /// In samples.
    pub clipped: u64,
    pub dropouts: u64,
    /// By their [`Evidence`].
    clicks: [usize; 3],
    pub ticks: u64,
    /// In samples.
    pub buzzing: u64,
    pub plosives: u64,
    pub dips: u64,
}

impl Damage {
    pub fn of(excerpts: &[Clip]) -> Self {
        let mut damage = Self::default();
        excerpts.iter().for_each(|clip| damage.add(clip, 0..clip.frames(), &Self::default()));
        damage
    }

    /// Counts the damage that begins in the frames `own` of a clip. `survey` is what is known already.
    pub fn add(&mut self, clip: &Clip, own: Range<usize>, survey: &Self) {
        self.frames += own.len() as u64;
        self.seconds += own.len() as f64 / f64::from(clip.rate());
        self.channels.resize(clip.channels(), ChannelTally::default());
        let buzz = Interference::find(clip);
        for excess in &buzz {
            let span = excess.span();
            let shared = span.end.min(own.end).saturating_sub(span.start.max(own.start));
            self.channels[excess.channel].buzzing += shared as u64;
        }
        let without_buzz = Excess::subtracted(clip, &buzz);
        let clip = without_buzz.as_ref().unwrap_or(clip);
        let own_of = |found: Vec<Excess>| found.into_iter().filter(|it| own.contains(&it.start));
        own_of(Plosives::find(clip)).for_each(|it| self.channels[it.channel].plosives += 1);
        own_of(Dips::find(clip)).for_each(|it| self.channels[it.channel].dips += 1);
        for (channel, tally) in self.channels.iter_mut().enumerate() {
            // Whether there is crackle is known only when all has been counted.
            let known = ChannelPrior { crackles: true, ..survey.known(channel) };
            let marks = Marks::find(clip.channel(channel), clip.rate(), known, 0.0);
            let is_own = |run: &&Range<usize>| own.contains(&run.start);
            tally.ceilings.upper = tally.ceilings.upper.or(marks.ceilings.upper);
            tally.ceilings.lower = tally.ceilings.lower.or(marks.ceilings.lower);
            tally.ceilings.is_spread |= marks.ceilings.is_spread;
            tally.ticks += marks.ticks.iter().filter(is_own).count() as u64;
            tally.clipped +=
                marks.clipped.iter().filter(is_own).map(|run| run.len() as u64).sum::<u64>();
            tally.dropouts += marks.dropouts.iter().filter(is_own).count() as u64;
            for click in marks.clicks.iter().filter(|click| is_own(&&click.core)) {
                tally.clicks[click.evidence as usize] += 1;
            }
        }
    }

    /// The marks of each channel of a clip from this recording.
    pub fn marks_in(&self, clip: &Clip, sensitivity: f64) -> Vec<Marks> {
        let find = |channel| {
            Marks::find(clip.channel(channel), clip.rate(), self.known(channel), sensitivity)
        };
        (0..clip.channels()).map(find).collect()
    }

    /// The clicks that count in a channel.
    pub fn clicks(&self, channel: usize) -> usize {
        let least = if self.known(channel).crackles { Evidence::Likely } else { Evidence::Sure };
        self.channels[channel].clicks[least as usize..].iter().sum()
    }

    fn known(&self, channel: usize) -> ChannelPrior {
        self.channels.get(channel).map_or_else(ChannelPrior::default, |tally| {
            let clear = tally.clicks[Evidence::Clear as usize..].iter().sum();
            ChannelPrior {
                ceilings: tally.ceilings,
                crackles: clicks::is_crackle(clear, self.seconds),
            }
        })
    }
}
