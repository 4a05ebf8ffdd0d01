//! The one table of settings. The page's controls, the command line's flags, links, the Rust and
//! TypeScript types and validation all draw on it.
//!
//! Every combination of values within these ranges is valid: `α` is a share of `γ`, and the ranges of
//! `γ` and `λ` keep `γ < 2/λ`.

use super::rows::Group::{self, Fbdc, Findings, LineSearch, Main, Publish, Repair, Run, Schedule};
use super::rows::Preset::{Auto, Is, Unused};
use super::rows::Scale::{Integer, Linear, Log};
use super::rows::{Alternative, Choice, List, Spec, Switch};

/// Studio's default `γ`, for which its penalty is shaped.
pub(crate) const STUDIO_SMOOTHING: f32 = 0.25;

super::expand::table! {
    choices {
        content: Content "content", "Content", Main, "What the recording holds." {
            Auto "auto", "Auto", "Uses the trained voice model where it hears speech alone.";
            Voice "voice", "Voice", "Uses the voice model throughout. All but speech counts as noise.";
            Music "music", "Music", "Never uses the voice model: only steady noise and tones go.";
        }
        model: Model "model", "Model", Main, "What counts as noise." {
            Studio "studio", "Studio", "For real recordings: finds hiss, hum and rumble by itself.";
            Paper "paper", "Paper",
                "For experiments: the model of Boţ, Nenov and Tao, which assumes white noise.";
        }
        method: Method "method", "Method", Run, "The algorithm that solves the model." {
            Adaptive "adaptive", "Adaptive DPFS", "The paper's Algorithm 1.";
            Plain "plain", "Plain DPFS", "DPFS with a schedule that never freezes.";
            LineSearch "line-search", "DPFS with line search",
                "The paper's Algorithm 2, whose search is not monotone.";
            Fbdc "fbdc", "FBDC", "The paper's baseline, with an inner solver.";
            Inertial "inertial", "Inertial DPFS (ours)",
                "Not in the paper: Algorithm 1 with a guarded momentum.";
        }
        start: StartPoint "start", "Start", Run, "Where Studio's solver starts. Its limit is the same." {
            Pilot "pilot", "Pilot", "At a first estimate, from which two steps are enough.";
            Recording "recording", "Recording",
                "At the recording itself, until the residuals are small. Slower, and shows all of the climb.";
        }
        quality: Quality "quality", "Repair quality", Repair, "How long repair works." {
            Standard "standard", "Standard", "Suits most damage.";
            Fast "fast", "Fast", "Takes 0.4 of the time.";
            Best "best", "Best", "Takes nine times as long, for about 1 dB more on clipping.";
        }
    }

    switches {
        level_voices "levelVoices", "Even voices", Publish, "Brings speakers who are louder or softer than each other to one level.";
        repair "repair", "Repair", Findings, "Mends clipping, clicks, dropouts and other damage before the noise is removed.";
        keep_clipping "keepClipping", "Keep the clipping", Findings, "Has repair leave clipping alone.";
        keep_clicks "keepClicks", "Keep the clicks", Findings, "Has repair leave clicks alone.";
        keep_dropouts "keepDropouts", "Keep the dropouts", Findings, "Has repair leave dropouts alone.";
        keep_plosives "keepPlosives", "Keep the plosives", Findings, "Has repair leave the thumps of a voice alone.";
        keep_interference "keepInterference", "Keep a phone's buzz", Findings, "Has repair leave a phone's buzz alone.";
        keep_dips "keepDips", "Keep the dips", Findings, "Has repair leave dips in one channel's level alone.";
        keep_noise "keepNoise", "Keep the noise", Findings, "Leaves hiss, rumble and other broad noise in.";
        keep_echo "keepEcho", "Keep the echo", Findings, "Leaves a room's echo in.";
        remove_echo "removeEcho", "Remove the echo", Findings,
            "Removes echo throughout, even a faint one or the reverberation of music.";
        keep_offset "keepOffset", "Keep the offset", Findings, "Leaves a DC offset in.";
        keep_tones "keepTones", "Keep the tones", Findings,
            "Leaves hum, buzz and whine in, but for those that are named for removal.";
    }

    lists {
        keep_hz "keepHz", "Hz", Findings, "Leaves the tones that were found at these pitches in.";
        remove_hz "removeHz", "Hz", Findings, "Removes the doubtful tones that were found at these pitches.";
        fill "fill", "s", Findings,
            "Fills stretches anew, whatever they hold: the start and the end of each, at most 0.1 s apart.";
        spare "spare", "s", Findings, "Leaves stretches as they were recorded: the start and the end of each.";
        erase "erase", "s and Hz", Findings,
            "Erases the sound in boxes of up to 2 s: the start and the end of each, then its lowest and highest frequency.";
    }

    numbers {
        Reduction "reduction", "Reduction", "dB", Main, Linear 0..=60,
            studio: Is(20.0), paper: Auto("no limit"),
            "How far the noise is turned down, at most. 0 leaves the recording as it is.";
        Sensitivity "sensitivity", "Sensitivity", "dB", Main, Linear -12..=12,
            studio: Is(0.0), paper: Is(0.0),
            "0 suits most files. Higher removes more, and can thin a voice; lower keeps faint detail.";
        ClickSensitivity "clickSensitivity", "Click sensitivity", "dB", Repair, Linear -12..=12,
            studio: Is(0.0), paper: Is(0.0),
            "Higher finds fainter clicks, and can dull an attack; lower mends only the plainest.";

        NoiseLevel "noiseLevel", "Noise level", "RMS", Group::Model, Log 1e-7..=1,
            studio: Auto("auto"), paper: Auto("auto"),
            "Declares white noise of this level, where full scale is 1, in place of the estimate.";
        Threshold "threshold", "Pilot threshold", "θ", Group::Model, Linear 1..=4,
            studio: Auto("follows the reduction"), paper: Unused,
            "The power, as a multiple of the noise's, below which the first estimate keeps nothing.";
        Window "window", "Window", "ms", Group::Model, Log 10..=400,
            studio: Auto("auto"), paper: Unused,
            "Short suits speech and drums, long suits held notes. It is rounded to a power of two.";
        Knee "knee", "Knee", "k", Group::Model, Log 0.25..=4,
            studio: Is(1.0), paper: Unused,
            "The size, relative to the first estimate, beyond which a coefficient is shrunk less.";
        Taper "taper", "Concave share", "κ", Group::Model, Linear 0..=0.9,
            studio: Is(0.2), paper: Unused,
            "How quickly the shrinking fades beyond the knee. 0 makes the penalty convex.";
        Fidelity "r1", "Fidelity", "r₁", Group::Model, Log 1..=64,
            studio: Unused, paper: Is(9.0),
            "How closely the result follows the recording. Lower removes more.";
        Concavity "r2", "Concave weight", "r₂", Group::Model, Linear 0..=0.99,
            studio: Unused, paper: Is(0.6),
            "The weight of the 2-norm that is taken from the 1-norm. 0 makes the model convex.";
        Convexity "lambda", "Added convexity", "λ", Group::Model, Log 0.001..=1,
            studio: Unused, paper: Is(0.1),
            "A quadratic added to both halves of the penalty, to make each strongly convex.";
        Radius "p", "Radius", "p", Group::Model, Log 0.005..=0.99,
            studio: Unused, paper: Is(0.5),
            "How far the result may lie from the recording, as a share of the recording's norm.";

        Iterations "iterations", "Iterations", "", Run, Integer 0..=100000,
            studio: Is(2.0), paper: Is(363.0),
            "The most steps that the solver takes. 0 gives its starting point; the paper's Table 4 has 363.";
        Tolerance "tolerance", "Tolerance", "", Run, Log 1e-8..=1,
            studio: Auto("off"), paper: Auto("off"),
            "Stops early once the KKT residuals, as an RMS over the samples, fall to this.";

        Smoothing "gamma", "Smoothing", "γ", Schedule, Log 0.005..=1.9,
            studio: Is(STUDIO_SMOOTHING as f64), paper: Is(0.1),
            "The width by which the penalty is smoothed at first. Wider allows longer steps.";
        Inertia "alpha", "Inertia of z", "α/γ", Schedule, Log 0.001..=0.49,
            studio: Is(1.0 / 64.0), paper: Is(1.0 / 64.0),
            "How much z clings to its last value, as a share of the smoothing.";
        Decay "r", "Decay", "r", Schedule, Linear 0.05..=1,
            studio: Is(0.5), paper: Is(0.5),
            "The power by which the smoothing shrinks each time the schedule moves.";
        DualInertia "beta", "Inertia of y", "β", Schedule, Log 0.01..=100,
            studio: Is(0.1), paper: Is(1.0),
            "How much y clings to its last value.";
        Margin "mu", "Step margin", "μ", Schedule, Log 0.01..=100,
            studio: Is(0.05), paper: Is(1.0),
            "Added to every inverse step size, beyond what descent needs.";
        FirstStep "rho0", "First inverse step", "ρ₀", Schedule, Log 0.1..=10000,
            studio: Is(1.0), paper: Is(1.0),
            "The inverse size of the first step alone. It does nothing in the paper's model, whose first step is 0, or with line search.";
        Freeze "epsilon", "Freeze threshold", "ε", Schedule, Log 1e-10..=10,
            studio: Is(10.0), paper: Is(1e-10),
            "The schedule rests while the smoothing times the RMS of z is at most this.";

        FirstTrial "nu", "First trial", "ν", LineSearch, Linear 0.01..=0.99,
            studio: Is(0.1), paper: Is(0.1),
            "The first trial's share of the schedule's inverse step size.";
        Backtracking "eta", "Backtracking", "η", LineSearch, Linear 1.01..=4,
            studio: Is(1.5), paper: Is(1.5),
            "The factor by which each failed trial shortens the step.";
        Decrease "decrease", "Required decrease", "c", LineSearch, Log 1e-6..=1,
            studio: Is(1e-3), paper: Is(1e-3),
            "How far a trial must lower the objective, for its length.";
        Memory "memory", "Memory", "T", LineSearch, Integer 0..=20,
            studio: Is(1.0), paper: Is(1.0),
            "How many earlier values of the objective a trial may be held against.";
        Trials "trials", "Trials", "t", LineSearch, Integer 1..=20,
            studio: Is(5.0), paper: Is(5.0),
            "How many trials may fail before the schedule's own step is taken.";

        PrimalStep "primalStep", "Step of x", "γ", Fbdc, Log 0.001..=1,
            studio: Is(0.5), paper: Is(0.025),
            "FBDC's primal step. It is held below 2 over the fidelity, as convergence needs.";
        DualStep "dualStep", "Step of y", "μ", Fbdc, Log 0.01..=100,
            studio: Is(0.5), paper: Is(0.5),
            "FBDC's dual step.";
        InnerTolerance "innerTolerance", "Inner tolerance", "", Fbdc, Log 1e-6..=0.1,
            studio: Is(1e-2), paper: Is(1e-3),
            "The relative residual at which FBDC's inner solver stops.";

        Loudness "loudness", "Loudness", "LUFS", Publish, Linear -36..=-6,
            studio: Auto("as it is"), paper: Auto("as it is"),
            "The integrated loudness of the result, with true peaks under −1 dB. Podcasts use −16.";
    }
}
