//! The penalty `g − f`. On the magnitude `t` of one coefficient, over a group of channels, its slope is
//!
//! ```text
//! λt  up to a knee near the pilot's magnitude, from where it falls, reaching 0 at knee / taper
//! ```
//!
//! with `1 / (1 + λ) = √G`. So what the pilot expects is shrunk as by Wiener's rule, and what stands far
//! above that is not shrunk. Both halves are Huber functions with one radius, `f` being the wider.

use multiversion::multiversion;

use super::adviser::Adviser;
use super::expectation::Expectation;
use super::noise_stft::NoiseStft;
use crate::prox::GroupHuber;
use crate::solver::Operator;
use crate::vector::{self, greater};

/// The solver widens `g` by its `γ`, so `g` is made narrower by as much. That caps `λ` near `1/γ`, which
/// is what makes the solver converge in a few steps.
const SMOOTHING: f32 = crate::settings::table::STUDIO_SMOOTHING;
/// Keeps the duals clear of denormal numbers, on which many processors are slow.
const LEAST_SOUND: f32 = 1e-8;
/// The power that sets the knee is the pilot's plus this share of the noise's.
const LEAST_KNEE: f32 = 0.1;

#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// As a multiple of the pilot's magnitude.
    pub knee: f32,
    /// The curvature of `f` as a share of `g`'s.
    pub taper: f32,
    /// So much of the pilot's power, as a multiple of the noise's, is put down to stray peaks.
    pub doubt: f32,
}

pub(super) struct Penalty {
    pub g: GroupHuber<f32>,
    pub f: GroupHuber<f32>,
    /// The gradients of `f` and of the smoothed `g` at `G · Tu`. With these duals and `ρ₀ = 1`, the
    /// first step lands on the Wiener estimate, close to the limit.
    pub y: Vec<f32>,
    pub z: Vec<f32>,
    /// `b = T*(√G · Tu)`.
    pub centre: Vec<f32>,
}

impl Penalty {
    pub fn new(
        frames: &mut NoiseStft,
        u: &[f32],
        pilot: &[f32],
        shape: Shape,
        mut adviser: Adviser,
    ) -> Self {
        let (bins, count, groups) = (frames.stft.bins(), frames.stft.frames(), frames.groups());
        let channels = frames.stft.block_len() / (2 * bins);
        // A table of the Huber functions spans all channels if they are one group, and else one each.
        let tables = if groups.len() == 1 { 1 } else { channels };
        let [mut radii, mut widths] = [(); 2].map(|()| Vec::with_capacity(tables * bins * count));
        let [mut y, mut z] = [(); 2].map(|()| Vec::with_capacity(frames.stft.output_len()));
        let (mut centre, mut expected) =
            (vec![0.0; u.len()], Expectation::new(frames, shape.doubt));
        let (mut masks, mut noise) = (vec![0.0; groups.len() * bins], vec![0.0; bins]);
        let mut weights = Weights::new(bins);
        for frame in 0..count {
            expected.advance(frames, frame, u, pilot);
            adviser.revise(frame, &mut expected);
            let Expectation { block, found, near, sound, .. } = &mut expected;
            // Zeros that are written only now are still in the cache when they are replaced.
            for (grown, len) in [
                (&mut y, block.len()),
                (&mut z, block.len()),
                (&mut radii, tables * bins),
                (&mut widths, tables * bins),
            ] {
                grown.resize((frame + 1) * len, 0.0);
            }
            for (index, group) in groups.iter().enumerate() {
                let own = index * bins..(index + 1) * bins;
                let powers = [&*near, sound, found].map(|all| &all[own.clone()]);
                weigh(&mut weights, powers, shape, &mut masks[own]);
                for (member, &channel) in group.iter().enumerate() {
                    if tables > 1 || member == 0 {
                        frames.noise(
                            frame,
                            if tables > 1 { &group[member..=member] } else { group },
                            &mut noise,
                        );
                        let table = (frame * tables + channel % tables) * bins;
                        vector::combine(
                            &mut radii[table..][..bins],
                            &weights.slope,
                            &noise,
                            |slope, noise| slope * noise.sqrt(),
                        );
                        widths[table..][..bins].copy_from_slice(&weights.width);
                    }
                    for plane in [2 * channel * bins, (2 * channel + 1) * bins] {
                        let (parts, at) = (&block[plane..][..bins], frame * block.len() + plane);
                        vector::combine(
                            &mut y[at..][..bins],
                            parts,
                            &weights.to_y,
                            |part, factor| part * factor,
                        );
                        vector::combine(
                            &mut z[at..][..bins],
                            parts,
                            &weights.to_z,
                            |part, factor| part * factor,
                        );
                    }
                }
            }
            frames.add_masked(frame, block, &masks, &mut centre);
        }
        let g = GroupHuber::new(2 * channels / tables, bins, radii, widths);
        Self { f: g.widened(shape.stretch(), SMOOTHING), g, y, z, centre }
    }
}

impl Shape {
    /// How many times wider `f` is than the smoothed `g`.
    fn stretch(self) -> f32 {
        self.taper.max(1e-6).recip()
    }
}

/// One group's penalty in one frame, by bin. Powers are in units of the noise's, and magnitudes in their
/// square root.
struct Weights {
    slope: Vec<f32>,
    width: Vec<f32>,
    /// The factors from a coefficient of `u` to its duals.
    to_y: Vec<f32>,
    to_z: Vec<f32>,
}

impl Weights {
    fn new(bins: usize) -> Self {
        let [slope, width, to_y, to_z] = [(); 4].map(|()| vec![0.0; bins]);
        Self { slope, width, to_y, to_z }
    }
}

/// From the power of the pilot `near` each bin, the `sound` to expect in it, and the power `found`.
/// Writes `√G` to `mask`.
#[multiversion(targets("x86_64+avx2"))]
fn weigh(weights: &mut Weights, powers: [&[f32]; 3], shape: Shape, mask: &mut [f32]) {
    let (bins, stretch) = (mask.len(), shape.stretch());
    let (near, sound, found) = (&powers[0][..bins], &powers[1][..bins], &powers[2][..bins]);
    let [slope, width, to_y, to_z] =
        [&mut weights.slope, &mut weights.width, &mut weights.to_y, &mut weights.to_z]
            .map(|v| &mut v[..]);
    let (slope, width, to_y, to_z) =
        (&mut slope[..bins], &mut width[..bins], &mut to_y[..bins], &mut to_z[..bins]);
    for i in 0..bins {
        let sound = sound[i] + LEAST_SOUND;
        let gain = sound / (sound + 1.0);
        mask[i] = gain.sqrt();
        // 1/λ = √G / (1 − √G), in a form that keeps its precision as G nears 1.
        let softness = (mask[i] + gain) * (sound + 1.0);
        let smoothed = greater((1.0 - shape.taper) * softness, SMOOTHING);
        let knee = shape.knee * (near[i] + LEAST_KNEE).sqrt();
        let magnitude = gain * found[i].sqrt();
        (slope[i], width[i]) = (knee / smoothed, smoothed - SMOOTHING);
        to_y[i] = gain * slope[i] / greater(magnitude, knee * stretch);
        to_z[i] = gain * slope[i] / greater(magnitude, knee);
    }
}
