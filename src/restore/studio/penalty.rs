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
use crate::solver::vector::greater;

/// The solver widens `g` by its `γ`, so `g` is made narrower by as much. That caps `λ` near `1/γ`, which
/// is what makes the solver converge in a few steps.
const SMOOTHING: f32 = crate::settings::table::STUDIO_SMOOTHING;
/// The pilot keeps some noise, so this share of its power is taken as sound.
const SOUND: f32 = 0.8;
/// Powers under this multiple of the noise's are mostly stray peaks of it, which would warble.
const STRAY: f32 = 0.25;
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
    pub fn new(frames: &mut Frames, u: &[f32], pilot: &[f32], shape: Shape) -> Self {
        let (bins, count) = (frames.stft.bins(), frames.stft.frames());
        let stretch = shape.taper.max(1e-6).recip();
        let [mut radii, mut widths] = [(); 2].map(|()| Vec::with_capacity(bins * count));
        let [mut y, mut z] = [(); 2].map(|()| Vec::with_capacity(frames.stft.output_len()));
        let mut centre = vec![0.0; u.len()];
        let mut block = vec![0.0; frames.stft.block_len()];
        let row = || vec![0.0; bins];
        let (mut expected, mut previous, mut near, mut found) = (row(), row(), row(), row());
        let (mut mask, mut radius, mut width) = (row(), row(), row());
        let (mut to_y, mut to_z) = (row(), row());
        for frame in 0..count {
            std::mem::swap(&mut expected, &mut previous);
            frames.measure(frame, pilot, &mut block, &mut expected);
            blend_neighbours(&expected, &previous, &mut near);
            frames.measure(frame, u, &mut block, &mut found);

            // Powers are in units of the noise's, and magnitudes in their square root.
            let (level, noise) = (frames.level(frame), &frames.noise[..bins]);
            let (near, found) = (&near[..bins], &found[..bins]);
            for i in 0..bins {
                let sound = SOUND * near[i] * (near[i] / (near[i] + STRAY)) + LEAST_SOUND;
                let gain = sound / (sound + 1.0);
                mask[i] = gain.sqrt();
                // 1/λ = √G / (1 − √G), in a form that keeps its precision as G nears 1.
                let softness = (mask[i] + gain) * (sound + 1.0);
                let smoothed = greater((1.0 - shape.taper) * softness, SMOOTHING);
                let knee = shape.knee * (near[i] + LEAST_KNEE).sqrt();
                let (slope, magnitude) = (knee / smoothed, gain * found[i].sqrt());
                (radius[i], width[i]) = (slope * (level * noise[i]).sqrt(), smoothed - SMOOTHING);
                to_y[i] = gain * slope / greater(magnitude, knee * stretch);
                to_z[i] = gain * slope / greater(magnitude, knee);
            }
            radii.extend_from_slice(&radius);
            widths.extend_from_slice(&width);
            for plane in block.chunks(bins) {
                y.extend(plane.iter().zip(&to_y).map(|(part, factor)| part * factor));
                z.extend(plane.iter().zip(&to_z).map(|(part, factor)| part * factor));
            }
            frames.add_masked(frame, &mut block, &mask, &mut centre);
        }
        let g = GroupHuber::new(block.len() / bins, bins, radii, widths);
        Self { f: g.widened(stretch, SMOOTHING), g, y, z, centre }
    }
}

/// Mixes a tenth of each neighbour into a power, but for the next frame's, which would cause pre-echo.
fn blend_neighbours(now: &[f32], previous: &[f32], out: &mut [f32]) {
    out.copy_from_slice(now);
    for ((out, row), previous) in out[1..].iter_mut().zip(now.windows(3)).zip(&previous[1..]) {
        *out = 0.7 * row[1] + 0.1 * (row[0] + row[2] + previous);
    }
}
