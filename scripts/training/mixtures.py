"""Draws wanted sounds and noises from the clips that corpus.py has cut. None is in a scoring set."""

import functools
from collections.abc import Mapping
from pathlib import Path
from typing import TypeVar

import numpy as np
from scipy import fft, signal

Signal = np.ndarray
Choice = TypeVar("Choice")
# Filters are drawn at these frequencies.
HERTZ = np.geomspace(4, 200_000, 600)
OCTAVES = np.log2(HERTZ / 20)


def rms(x: Signal) -> float:
    return float(np.sqrt(np.dot(x, x) / len(x))) + 1e-12


def under(x: Signal, decibels: float) -> Signal:
    """`x` at so many dB under an RMS of 1."""
    return x * np.float32(10 ** (-decibels / 20) / rms(x))


def length_of(seconds: float, rate: int) -> int:
    """A number of samples near a duration, among few that are all quick to transform."""
    octave = 2 ** int(np.log2(seconds * rate / 8))
    return octave * min((8, 9, 10, 12, 15, 16), key=lambda n: abs(n * octave - seconds * rate))


@functools.lru_cache(256)
def places(length: int, rate: int) -> np.ndarray:
    """For each bin of a transform, the nearest of HERTZ."""
    return np.searchsorted(HERTZ, fft.rfftfreq(length, 1 / rate)).astype(np.int16)


def filtered(spectrum: np.ndarray, decibels: Signal, length: int, rate: int) -> Signal:
    gains = (10 ** ((decibels - decibels.max()) / 20)).astype(np.float32)
    kept = spectrum[: length // 2 + 1]
    return under(fft.irfft(kept * gains[places(length, rate)[: len(kept)]], length), 0)


def high_pass(hertz: float, order: float) -> Signal:
    return -10 * np.log10(1 + (hertz / HERTZ) ** (2 * order))


def low_pass(hertz: float, order: float) -> Signal:
    return -10 * np.log10(1 + np.minimum(HERTZ / hertz, 100) ** (2 * order))


class Mixer:
    """Every signal that it gives has an RMS of 1, and is filtered by a `band` of gains in dB."""

    # The share of music that keeps its infrasound, the share that is blurred into ambient sound, and
    # the hertz from which that reaches.
    unfiltered_share, ambient_share, lowest_ambient = 0.35, 0.12, 0

    # The share of voices that are given a room.
    room_share = 0.3

    def __init__(self, folders: list[Path], seed: int) -> None:
        """Each kind of clip is taken from the first of `folders` that has it."""
        self.random = np.random.default_rng(seed)
        self.between = self.random.uniform
        kinds = [kind for folder in reversed(folders) for kind in folder.iterdir()]
        self.clips = {kind.name: sorted(kind.glob("*.npy")) for kind in kinds}

    def chance(self, share: float) -> bool:
        return self.random.random() < share

    def pick(self, weights: Mapping[Choice, float]) -> Choice:
        shares = np.array(list(weights.values()))
        return list(weights)[self.random.choice(len(shares), p=shares / shares.sum())]

    def colour(self, ripple: float, tilt: float) -> Signal:
        """Gains with a ripple in dB, and above some corner a tilt in dB an octave."""
        curve = tilt * np.maximum(OCTAVES, self.between(0, 5))
        for knots in (8, 19, 80):
            heights = self.random.normal(0, ripple * (8 / knots) ** 0.4, knots)
            curve += np.interp(OCTAVES, np.linspace(0, OCTAVES[-1], knots), heights)
        return curve

    def swell(self, length: int, rate: int, decibels: float, hertz: float) -> Signal:
        knots = self.random.normal(0, decibels, int(2 * length / rate * hertz) + 2)
        coarse = np.linspace(0, len(knots) - 1, length // 64 + 1)
        gains = 10 ** (np.interp(coarse, np.arange(len(knots)), knots) / 20)
        return np.repeat(gains.astype(np.float32), 64)[:length]

    def recorded(self, kind: str, length: int, rate: int, speed: float = 1) -> np.ndarray:
        """The spectrum of a stretch of some clip. A short one plays backwards and forwards."""
        path = self.clips[kind][self.random.integers(len(self.clips[kind]))]
        clip, own_rate = np.load(path, "r"), int(path.suffixes[-2][1:])
        needed = length_of(length / rate * speed, own_rate)
        if len(clip) <= needed:
            clip = np.resize(np.r_[clip, clip[::-1]], needed + len(clip))
        x = clip[self.random.integers(len(clip) - needed) :][:needed].astype(np.float32)
        if x.std() < 30:
            return self.recorded(kind, length, rate, speed)
        # The transform joins the two ends, which must not click.
        x[:256] *= np.linspace(0, 1, 256)
        x[-256:] *= np.linspace(1, 0, 256)
        return fft.rfft(x)

    def wanted(self, kind: str, length: int, rate: int, band: Signal) -> Signal:
        """A good recording has rumble of its own, whose removal is no harm. That is filtered out."""
        is_voice = kind in ("speech", "noisy-speech", "readers", "respoken", "whisper", "singing")
        speed = self.between(0.78, 1.12) if is_voice else self.between(0.85, 1.25)
        curve = band + self.colour(self.between(0, 2.5), self.random.normal(0, 0.6))
        if is_voice or self.chance(1 - self.unfiltered_share):
            lowest = self.between(50, 95) if is_voice else self.pick({25: 3, 40: 1, 80: 1})
            curve += high_pass(lowest, 8)
        if self.chance(0.08):
            curve += low_pass(self.between(3000, 12000), self.between(2, 12))
        if kind == "music" and self.chance(self.ambient_share):
            return self.ambient(length, rate, curve)
        x = filtered(self.recorded(kind, length, rate, speed), curve, length, rate)
        if kind == "music" and self.chance(0.25):
            # A loud band, or a loud master.
            other = self.between() ** 3 * self.wanted("music", length, rate, band)
            x = under(np.tanh((x + other) * np.float32(self.between(0.2, 1.5))), 0)
        return self.in_a_room(x, rate) if is_voice and self.chance(self.room_share) else x

    def ambient(self, length: int, rate: int, curve: Signal) -> Signal:
        """Music that is slowed down, and blurred into a pad or a deep drone."""
        spectrum = self.recorded("music", length, rate, 2 ** self.between(-1.8, 0))
        curve = curve + low_pass(2 ** self.between(7, 13), self.between(0.5, 2))
        curve = curve + high_pass(self.lowest_ambient, 4)
        sharp = filtered(spectrum, curve, length, rate)
        scatter = self.random.standard_normal(2 * len(spectrum), np.float32).view(np.complex64)
        pad = filtered(spectrum * scatter, curve, length, rate)
        pad *= self.swell(length, rate, self.between(0.5, 4), self.between(0.1, 0.6))
        return under(under(sharp, self.between(-6, 15)) + under(pad, 0), 0)

    def in_a_room(self, x: Signal, rate: int) -> Signal:
        decay = np.exp(-7 * np.arange(rate) / rate / 2 ** self.between(-2.5, 0.5))
        response = (decay * self.random.normal(size=rate)).astype(np.float32)
        return under(x + under(signal.oaconvolve(x, response)[: len(x)], self.between(-2, 20)), 0)

    def gaussian(self, length: int, rate: int, curve: Signal) -> Signal:
        parts = self.random.standard_normal(length + 2, np.float32)
        return filtered(parts.view(np.complex64), curve, length, rate)

    def noise(self, kind: str, length: int, rate: int, band: Signal) -> Signal:
        between = self.between
        tilt = self.pick({0: 3, -3: 2, -6: 1, between(-9, 1): 2, between(-7, -2): 2})
        curve = band + self.colour(self.pick({0: 4, 1.5: 2, 3: 2, 6: 1}), tilt)
        if self.chance(0.3):
            curve += high_pass(between(15, 90), between(1, 8))
        match kind:
            case "steady":
                return self.gaussian(length, rate, curve)
            case "wavering":
                bass = low_pass(2 ** between(7, 12), 2)
                parts = (self.gaussian(length, rate, curve + part) for part in (bass, 0 * bass))
                swells = (self.swell(length, rate, between(0, 4), between(0.3, 5)) for _ in "12")
                low, whole = (part * swell for part, swell in zip(parts, swells, strict=True))
                return under(under(low, between(-6, 10)) + whole, 0)
            case "rumble" | "wind":
                is_wind = kind == "wind"
                corner = between(100, 500) if is_wind else 2 ** between(3.5, 6.5)
                curve = (
                    band + self.colour(1.5, 0) + low_pass(corner, between(1, 4 if is_wind else 8))
                )
                depth = between(3, 10) if is_wind else between(0, 6) * self.chance(0.5)
                gusts = self.swell(length, rate, depth, between(0.5, 3))
                return under(self.gaussian(length, rate, curve) * gusts, 0)
            case "knocks":
                strokes, count = np.zeros(length, np.float32), int(length / rate * between(2, 9))
                strokes[self.random.integers(length, size=count + 1)] = between(0.2, 1, count + 1)
                decay = np.exp(-1 / rate / 10 ** between(-2.5, -1.6))
                bursts = signal.lfilter([1], [1, -decay], strokes).astype(np.float32)
                curve = band + self.colour(between(0, 3), between(-3, 2))
                return under(self.gaussian(length, rate, curve) * bursts, 0)
            case "lossy":
                return self.with_holes(self.gaussian(length, rate, curve), rate)
            case "babble":
                voices = [self.wanted("speech", length, rate, band) for _ in range(2)]
                starts = self.random.integers(length, size=self.random.integers(6, 16))
                crowd = np.sum([np.roll(voices[i % 2], at) for i, at in enumerate(starts)], 0)
                place = under(self.noise("noise", length, rate, band), between(-3, 10))
                return under(under(self.in_a_room(crowd, rate), 0) + place, 0)
        curve = band + self.colour(between(0, 3), self.random.normal(0, 1.2))
        spectrum = self.recorded(kind, length, rate, 2 ** between(-0.5, 0.5))
        return filtered(spectrum, curve, length, rate)

    def with_holes(self, x: Signal, rate: int) -> Signal:
        """As a lossy codec leaves noise: strips of its treble are empty, now here and now there."""
        size = 2 ** round(np.log2(rate * 2 ** self.between(-5.5, -2)))
        size, strip = min(size, len(x) // 2), self.random.integers(1, 24)
        cells = signal.stft(x, window="cosine", nperseg=size)[2]
        kept = self.random.random((len(cells) // strip + 1, cells.shape[1])) > self.between(0, 0.5)
        first = int(self.between(1500, 8000) * size / rate)
        cells[first:] *= np.repeat(kept, strip, 0)[first : len(cells)]
        return under(signal.istft(cells, window="cosine")[1][: len(x)], 0)

    def hum(self, length: int, rate: int, hertz: float) -> Signal:
        numbers = np.arange(1, self.pick({2: 1, 4: 2, 12: 2, 40: 1}))
        partials = self.random.lognormal(0, 0.5, len(numbers)) / numbers ** self.between(0.5, 1.5)
        cycle = fft.irfft(np.r_[0, partials * np.exp(1j * self.between(0, 7, len(numbers)))], 16384)
        return under(cycle[(np.arange(length) * (hertz / rate * 16384)).astype(int) % 16384], 0)

    def channel(self, rate: int) -> Signal:
        """The band that a codec, a telephone or a radio lets through."""
        codec = low_pass(self.between(0.6, 0.95) * min(rate / 2, 22000), 30)
        narrow = high_pass(self.between(100, 400), 8) + low_pass(self.between(2500, 8000), 14)
        return (0 * HERTZ, codec, narrow)[self.pick({0: 82, 1: 13, 2: 5 * (rate >= 8000)})]
