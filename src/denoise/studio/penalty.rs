//! The penalty `g − f`. On the magnitude `t` of one coefficient, over all channels, its slope is
//!
//! ```text
//! λt  up to a knee near the pilot's magnitude, from where it falls, reaching 0 at knee / taper
//! ```
//!
//! with `1 / (1 + λ) = √G`. So what the pilot expects is shrunk as by Wiener's rule, and what stands far
//! above that is not shrunk. Both halves are Huber functions with one radius, `f` being the wider.

use super::frames::Frames;
use crate::prox::GroupHuber;
use crate::solver::Operator;

/// The solver's default `γ`. It widens `g` by this much, so `g` is made narrower by as much. That caps
/// `λ` near `1/γ`, which is what makes the solver converge in a few steps.
pub(in crate::denoise) const SMOOTHING: f32 = 0.25;
/// The pilot keeps some noise, so this share of its power is taken as sound.
const SOUND: f32 = 0.7;
/// The power that sets the knee is the pilot's plus this share of the noise's.
const LEAST_KNEE: f32 = 0.1;

#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// As a multiple of the pilot's magnitude.
    pub knee: f32,
    /// The curvature of `f` as a share of `g`'s.
    pub taper: f32,
}

pub(super) struct Penalty {
    pub g: GroupHuber<f32>,
    pub f: GroupHuber<f32>,
    /// The gradients of `f` and of the smoothed `g` at the pilot, from which the duals start.
    pub y: Vec<f32>,
    pub z: Vec<f32>,
    /// `b = T*(√G · Tu)`.
    pub centre: Vec<f32>,
}

impl Penalty {
    pub fn new(frames: &mut Frames, u: &[f32], pilot: &[f32], shape: Shape) -> Self {
        let (bins, count) = (frames.stft.bins(), frames.stft.frames());
        let stretch = shape.taper.max(1e-6).recip();
        let [mut radii, mut widths] = [(); 2].map(|()| Vec::with_capacity(bins * count));
        let [mut y, mut z] = [(); 2].map(|()| Vec::with_capacity(frames.stft.output_len()));
        let mut centre = vec![0.0; u.len()];
        let mut block = vec![0.0; frames.stft.block_len()];
        let [mut ratio, mut mask, mut radius, mut width, mut to_y, mut to_z] =
            [(); 6].map(|()| vec![0.0; bins]);
        for frame in 0..count {
            frames.measure(frame, pilot, &mut block, &mut ratio);
            let (level, noise) = (frames.level(frame), &frames.noise[..bins]);
            for i in 0..bins {
                let sound = SOUND * ratio[i];
                mask[i] = (sound / (sound + 1.0)).sqrt();
                // 1/λ = √G / (1 − √G), in a form that keeps its precision as G nears 1.
                let softness = mask[i] * (1.0 + mask[i]) * (sound + 1.0);
                let smoothed = greater((1.0 - shape.taper) * softness, SMOOTHING);
                let knee = shape.knee * (ratio[i] + LEAST_KNEE).sqrt();
                let (magnitude, slope) = (ratio[i].sqrt(), knee / smoothed);
                (radius[i], width[i]) = (slope * (level * noise[i]).sqrt(), smoothed - SMOOTHING);
                to_y[i] = slope / greater(magnitude, knee * stretch);
                to_z[i] = slope / greater(magnitude, knee);
            }
            radii.extend_from_slice(&radius);
            widths.extend_from_slice(&width);
            for plane in block.chunks(bins) {
                y.extend(plane.iter().zip(&to_y).map(|(part, factor)| part * factor));
                z.extend(plane.iter().zip(&to_z).map(|(part, factor)| part * factor));
            }
            frames.stft.apply_block(frame, u, &mut block);
            frames.add_masked(frame, &mut block, &mask, &mut centre);
        }
        let g = GroupHuber::new(block.len() / bins, bins, radii, widths);
        Self { f: g.widened(stretch, SMOOTHING), g, y, z, centre }
    }
}

/// `f32::max` is slow in WebAssembly.
pub(super) fn greater(a: f32, b: f32) -> f32 {
    if a < b { b } else { a }
}
