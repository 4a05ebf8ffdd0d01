//! The moments at which a recording is likeliest to hold its noise alone, such as a record's lead-in.
//! Nothing here decides whether they do: the net weighs them.

use serde::{Deserialize, Serialize};

use super::band_levels::BandLevels;
use super::curve::{decibels, mean};
use super::spectrogram::{Spectrogram, by_channel};
use crate::audio::Clip;
use crate::audio::order::quantile;

/// A moment has this many frames, about half a second, which fits between two sentences.
const MOMENT_FRAMES: usize = 11;
/// A band's low level is the one that this share of its frames lie below.
const LOW_SHARE: f32 = 0.1;

/// What a recording holds when it is quiet.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct QuietMoments {
    /// None for a channel that is silent or very short.
    pub(super) channels: Vec<Option<Quiet>>,
    /// Whether those are the recording's [mid and side](super::stereo), and not its own.
    pub(super) is_mid_side: bool,
}

impl QuietMoments {
    /// Of the channels that the `excerpts` have.
    pub fn of(excerpts: &[Clip]) -> Self {
        let channels = by_channel(excerpts, |channel| {
            let spectrograms = excerpts.iter().map(|clip| Spectrogram::of_channel(clip, channel));
            let sounding = spectrograms.filter(|one| one.frames() > 0);
            let tables: Vec<BandLevels> = sounding.map(|one| BandLevels::new(&one)).collect();
            (!tables.is_empty()).then(|| Quiet::of(&tables.iter().collect::<Vec<_>>()))
        });
        Self { channels, is_mid_side: false }
    }
}

/// What one channel holds when it is quiet. Levels are in dB of full scale, and by band.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Quiet {
    /// The quietest moment, and the one that is most like steady noise.
    pub(super) moments: [Moment; 2],
    /// The low level of each band.
    pub(super) lows: Vec<f32>,
    /// The level of the whole channel, quiet or not.
    pub(super) level: f32,
    /// The mean of its levels over all bands and frames. The sparser the sound, the lower this is.
    pub(super) mean_level: f32,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Moment {
    pub levels: Vec<f32>,
    /// The level of the mean power less the mean level: 2.5 dB for steady noise, and more for all else.
    pub unevenness: Vec<f32>,
    /// The level of all bands together.
    pub total: f32,
}

impl Quiet {
    /// From at least one excerpt, each with at least one frame.
    pub(super) fn of(excerpts: &[&BandLevels]) -> Self {
        let moments: Vec<Moment> = excerpts.iter().flat_map(|excerpt| moments(excerpt)).collect();
        let least = |score: fn(&Moment) -> &[f32]| {
            let scores = moments.iter().map(|moment| (moment, mean(score(moment))));
            scores.min_by(|a, b| a.1.total_cmp(&b.1)).expect("there is a frame").0.clone()
        };
        let low = |band: usize| {
            let levels = excerpts.iter().flat_map(|excerpt| {
                excerpt.column(&excerpt.levels, band).map(|level| level + excerpt.offset)
            });
            quantile(&mut levels.collect::<Vec<_>>(), LOW_SHARE)
        };
        let power: f64 = moments.iter().map(|m| 10_f64.powf(f64::from(m.total) / 10.0)).sum();
        let mean_levels: Vec<f32> =
            excerpts.iter().map(|it| mean(&it.levels) + it.offset).collect();
        Self {
            mean_level: mean(&mean_levels),
            moments: [least(|moment| &moment.levels), least(|moment| &moment.unevenness)],
            lows: (0..excerpts[0].bands.len()).map(low).collect(),
            level: 10.0 * (power / moments.len() as f64).log10() as f32,
        }
    }
}

fn moments(excerpt: &BandLevels) -> impl Iterator<Item = Moment> {
    let length = MOMENT_FRAMES.min(excerpt.frames());
    (0..=excerpt.frames() - length).step_by(2).map(move |first| {
        let [powers, levels] = [&excerpt.powers, &excerpt.levels]
            .map(|table| excerpt.mean_over(table, first..first + length));
        Moment {
            levels: powers.iter().map(|&power| decibels(power) + excerpt.offset).collect(),
            unevenness: powers.iter().zip(levels).map(|(&p, level)| decibels(p) - level).collect(),
            total: excerpt.total(&powers) + excerpt.offset,
        }
    })
}
