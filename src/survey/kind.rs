use serde::Serialize;

/// The kinds of [`Finding`](super::Finding).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum FindingKind {
    /// Hiss, rumble or other broad noise.
    Noise,
    /// Hum, buzz, a whine or a motor.
    Tone,
    /// A DC offset.
    Offset,
    /// Peaks that were cut off.
    Clipping,
    /// Clicks, pops or crackle.
    Clicks,
    /// Short stretches of sound that were lost.
    Dropouts,
    /// A room's echo, on speech.
    Echo,
    /// The thumps of breath on a microphone.
    Plosives,
    /// The buzz of a mobile phone.
    Interference,
    /// Brief losses of level in one channel of two.
    Dips,
}
