"""Wanted sounds that the packages lack: synthesisers, birds, applause, singing and whispers."""

from collections.abc import Callable

import numpy as np
from scipy import fft, ndimage, signal

Signal = np.ndarray
Random = np.random.Generator
RATE, LENGTH = 44100, 12 * 44100
TIME = np.arange(LENGTH) / RATE


def oscillator(hertz: Signal, random: Random, harmonics: int, tilt: float) -> Signal:
    """Harmonics whose amplitudes fall as a power of their number."""
    numbers = np.arange(1, max(1, min(harmonics, int(0.45 * RATE / hertz.max()))) + 1)
    partials = numbers**-tilt * np.exp(2j * np.pi * random.random(len(numbers)))
    table = fft.irfft(np.r_[0, partials], 8192)
    place = np.cumsum(hertz) / RATE % 1 * 8192
    return np.interp(place, np.arange(8193), np.r_[table, table[0]]) / table.std()


def notes(random: Random, seconds: float, spread: float) -> tuple[np.ndarray, Signal, Signal]:
    """For each sample: the number of its note, its age, and the share of the note that has passed."""
    lengths = seconds * 2 ** random.uniform(-spread, spread, int(14 / seconds * 2**spread) + 2)
    starts = np.r_[0, np.cumsum(lengths)]
    number = np.searchsorted(starts, TIME, "right") - 1
    return number, TIME - starts[number], (TIME - starts[number]) / lengths[number]


def wander(random: Random, hertz: float) -> Signal:
    count = int(12 * hertz) + 2
    return np.interp(TIME, np.linspace(0, 12, count), random.normal(size=count))


def synthesiser(random: Random) -> Signal:
    """Up to four voices of plucked, swelling or endless notes."""
    total, pace = np.zeros(LENGTH), random.choice([0.12, 0.25, 0.3, 0.5, 1, 3, 40])
    for _ in range(random.integers(1, 5)):
        number, age, share = notes(random, pace, random.choice([0, 0.7]))
        semitones = random.integers(-26, 18) + random.integers(0, 13, number[-1] + 1)[number]
        glide = random.choice([0, 0, 0, random.uniform(-1, 1)]) * np.minimum(age, 0.5)
        vibrato = random.choice([0, 0.01]) * np.sin(2 * np.pi * random.uniform(4, 7) * TIME)
        hertz = 220 * 2 ** (semitones / 12 + glide + vibrato)
        shapes = (np.sin(np.pi * share) ** 2, np.exp(-age * random.uniform(1, 12)))
        shape = 1 if pace > 12 else shapes[random.integers(2)]
        is_played = random.random(number[-1] + 1) > random.choice([0, 0.25]) * (pace < 12)
        harmonics, tilt = random.choice([1, 4, 10, 30, 200]), random.uniform(0.7, 2)
        total += oscillator(hertz, random, harmonics, tilt) * shape * is_played[number]
    return total


def drum_machine(random: Random) -> Signal:
    """Bursts of noise in time, and perhaps a kick or a wash."""
    total, step = np.zeros(LENGTH), random.uniform(0.1, 0.3)
    for voice in range(random.integers(1, 4)):
        age = (TIME + step * voice) % (step * random.choice([1, 2, 4]))
        hiss = signal.lfilter([1], [1, -random.uniform(-0.7, 0.98)], random.normal(size=LENGTH))
        total += hiss / hiss.std() * np.exp(-age / 10 ** random.uniform(-1.8, -0.7))
    age = TIME % (4 * step)
    kick = np.sin(2 * np.pi * random.uniform(40, 70) * (age - np.exp(-30 * age) / 15))
    return total + random.choice([0, 3]) * kick * np.exp(-age / random.uniform(0.05, 0.3))


def cymbal_wash(random: Random) -> Signal:
    """Noise that is brighter than any hiss."""
    corner, order = random.uniform(3000, 14000), random.integers(2, 4)
    bright = signal.butter(order, corner, "high", fs=RATE, output="sos")
    swell = 10 ** (random.choice([0, 0.1, 0.3]) * wander(random, 2))
    return signal.sosfilt(bright, random.normal(size=LENGTH)) * swell


def birds(random: Random) -> Signal:
    number, age, _ = notes(random, random.uniform(0.15, 0.6), random.uniform(0, 1))
    sweep = random.uniform(-4, 6, number[-1] + 1)[number] * np.minimum(age, 0.15)
    chirp = np.sin(np.pi * np.minimum(age / random.uniform(0.05, 0.15), 1)) ** 2
    return oscillator(random.uniform(1500, 4500) * 2**sweep, random, 2, 3.0) * chirp


def applause(random: Random) -> Signal:
    """Each pair of hands rings at its own pitch, and keeps its own time."""
    total, burst = np.zeros(LENGTH), np.exp(-TIME[:900] / 0.003)
    for _ in range(int(2 ** random.uniform(2.5, 6))):
        ring = signal.iirpeak(random.uniform(700, 2800), random.uniform(1, 4), fs=RATE)
        clap = signal.lfilter(*ring, random.normal(size=900) * burst) * random.lognormal(0, 0.7)
        starts = np.cumsum(random.normal(random.uniform(0.19, 0.33), 0.015, 70)) - random.random()
        for start in (RATE * starts[(starts > 0) & (starts < 11.9)]).astype(int):
            total[start : start + 900] += clap * random.uniform(0.6, 1)
    hall = random.normal(size=RATE) * np.exp(-TIME[:RATE] / random.uniform(0.03, 0.2))
    echo = signal.fftconvolve(total, hall)[:LENGTH]
    return total / total.std() + random.uniform(0.2, 1) * echo / echo.std()


def vocoded(talk: Signal, carrier: Signal, slower: float) -> Signal:
    """`carrier` with the spectral envelope of `talk`."""
    voice, source = (signal.stft(x, nperseg=1024, noverlap=768)[2] for x in (talk, carrier))
    envelope = ndimage.gaussian_filter(abs(voice) ** 2, (4, 0.7))
    frames = (np.arange(source.shape[1]) / slower).astype(int).clip(0, voice.shape[1] - 1)
    return signal.istft(source * np.sqrt(envelope[:, frames]), noverlap=768)[1][:LENGTH]


def voiced(talk: Signal, octaves: Signal, slower: float, random: Random) -> Signal:
    hertz = 2 ** (octaves + random.uniform(0.001, 0.005) * wander(random, 30))
    breath = random.uniform(0.02, 0.3) * random.normal(size=LENGTH)
    return vocoded(talk, oscillator(hertz, random, 200, 0.0) + breath, slower)


def singing(talk: Signal, random: Random) -> Signal:
    """The words of `talk`, drawn out on a tune, with slides and vibrato."""
    number, age, _ = notes(random, random.uniform(0.25, 0.9), 0.7)
    tune = random.integers(-5, 6, number[-1] + 1)[number] / 12
    tune = ndimage.uniform_filter1d(tune, int(RATE * random.uniform(0.02, 0.12)))
    vibrato = np.sin(2 * np.pi * random.uniform(4.5, 6.5) * TIME) * np.minimum(age * 4, 1)
    tune += random.uniform(0, 0.055) * vibrato + 0.008 * wander(random, 4)
    return voiced(talk, np.log2(random.uniform(110, 520)) + tune, random.uniform(1.2, 4), random)


def respoken(talk: Signal, random: Random) -> Signal:
    """The same vocoder with a speaker's pitch, so that its own sound is no sign of singing."""
    melody = random.uniform(0.08, 0.2) * wander(random, 6) + 0.12 * wander(random, 1)
    return voiced(talk, np.log2(random.uniform(90, 260)) + melody, 1, random)


def whisper(talk: Signal, random: Random) -> Signal:
    thin = signal.butter(2, random.uniform(200, 1200), "high", fs=RATE, output="sos")
    return vocoded(talk, signal.sosfilt(thin, random.normal(size=LENGTH)), 1)


# How many clips each makes.
INSTRUMENTS: dict[Callable[[Random], Signal], int] = {
    synthesiser: 200,
    drum_machine: 50,
    cymbal_wash: 15,
    birds: 25,
    applause: 40,
}
VOCODERS: dict[Callable[[Signal, Random], Signal], int] = {singing: 160, respoken: 60, whisper: 60}
