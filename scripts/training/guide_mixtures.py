"""Draws speech in noise for the guide's training. None of it is in a scoring set."""

import functools
import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import TypeVar

import numpy as np
import soundfile as sf
from scipy import fft, signal

Signal = np.ndarray
Choice = TypeVar("Choice")
SECONDS = 6
RATES = (8000, 16000, 16000, 22050, 32000, 32000, 44100, 48000)
# A kind that is named more often is drawn more often.
KINDS = ("steady", "place") * 3 + ("wind",) * 4 + ("knocks", "babble") * 2 + ("wavering", "events")
PLACES = (
    r"Trafic(High[23]|Low)|Market(Med|Low)|Rail.*[13]|Water[2-5]|Industry|Croud|Mill|Mine|Fire\d"
    "|Harbor|Blacksm|Constr|Recyc|Resid|PowerCoal|Univ|School|Dirt|Plane"
)
# These speakers were recorded with too much noise to stand for clean speech.
NOISY_SPEAKERS = ("potato gl", "stamps da", "stamps nl")


def rms(x: Signal) -> float:
    return float(np.sqrt(np.mean(x**2))) + 1e-12


def under(x: Signal, decibels: float) -> Signal:
    return x / rms(x) * 10 ** (-decibels / 20)


@functools.cache
def read(path: Path) -> tuple[Signal, int]:
    samples, rate = sf.read(path, always_2d=True, dtype="float32")
    return samples[:, 0], rate


def resampled(x: Signal, ratio: float) -> Signal:
    padded = np.pad(x, (0, fft.next_fast_len(len(x), True) - len(x)))
    return signal.resample(padded, fft.next_fast_len(int(len(padded) * ratio), True))


class Mixer:
    """Mixes the sounds of some Debian packages, which corpus.py has unpacked in `packages`."""

    def __init__(self, packages: Path, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.between = self.random.uniform
        speakers, self.events = defaultdict(list), []
        for path in sorted(packages.glob("*/usr/share/tuxpaint/stamps/**/*.ogg")):
            if "_desc_" in path.name:
                speakers["stamps " + path.stem.split("_desc_")[-1]].append(path)
            elif "_desc" not in path.name and re.search("household|vehicles|sports", str(path)):
                self.events.append(path)
        for path in sorted(packages.glob("*/usr/share/ktuberling/sounds/*/*.[ow][ga][gv]")):
            speakers["potato " + path.parent.name].append(path)
        for role in "mv":
            for path in sorted(
                packages.glob(f"*/usr/share/games/fillets-ng/sound/*/[cn][sl]/*-{role}-*.ogg")
            ):
                speakers[f"fish {path.parent.name} {role}"].append(path)
        # The others say single words. The Dutch fish speak whole sentences in a dry room.
        self.speakers = [
            paths
            for name, paths in speakers.items()
            if len(paths) > 60 and name not in NOISY_SPEAKERS
            for _ in range(6 if name.startswith("fish nl") else 1)
        ]
        sounds = sorted(packages.glob("*/usr/share/games/lincity-ng/sounds/*.wav"))
        self.places = [path for path in sounds if re.search(PLACES, path.name)]
        self.crowd = {rate: [self.talk(rate) for _ in range(14)] for rate in sorted(set(RATES))}

    def pick(self, choices: Sequence[Choice]) -> Choice:
        return choices[int(self.random.integers(len(choices)))]

    def anywhere(self, x: Signal) -> Signal:
        return np.roll(x, self.random.integers(len(x)))

    def coloured(self, x: Signal, rate: int, ripple: float, tilt: tuple[float, float]) -> Signal:
        """With a ripple in dB, and a tilt in dB an octave drawn from a range."""
        octaves = np.log2(fft.rfftfreq(len(x), 1 / rate) + 20) - 4
        curve = self.random.normal(0, ripple, 11) + self.between(*tilt) * np.arange(11)
        gains = 10 ** (np.interp(octaves, np.arange(11), curve) / 20)
        return fft.irfft(fft.rfft(x) * gains, len(x))

    def swell(self, rate: int, decibels: float, hertz: float) -> Signal:
        knots = self.random.normal(0, decibels, int(2 * SECONDS * hertz) + 3)
        places = np.linspace(0, len(knots) - 1, SECONDS * rate)
        return 10 ** (np.interp(places, np.arange(len(knots)), knots) / 20)

    def talk(self, rate: int) -> Signal:
        paths, speed, halting = (
            self.pick(self.speakers),
            self.between(0.78, 1.15),
            self.between(0, 0.5),
        )
        parts = [np.zeros(int(rate * self.between(0, 0.7)))]
        while sum(map(len, parts)) < SECONDS * rate:
            x, own_rate = read(self.pick(paths))
            if len(x) < 2000 or rms(x) < 1e-4:
                continue
            loud = np.flatnonzero(abs(x) > 0.03 * abs(x).max())
            x = x[max(0, loud[0] - own_rate // 30) : loud[-1] + own_rate // 12]
            parts.append(under(resampled(x, rate / own_rate / speed), self.between(-3, 3)))
            if self.between() < halting + len(x) / own_rate / 4:
                parts.append(np.zeros(int(rate * self.random.exponential(0.4))))
        return np.concatenate(parts)[: SECONDS * rate]

    def noise(self, kind: str, rate: int) -> Signal:
        between, length = self.between, SECONDS * rate
        white = self.random.normal(size=length)
        if kind == "steady":
            return self.coloured(white, rate, between(0, 5), (-6, 0)) if between() < 0.75 else white
        if kind == "wavering":
            swell = self.swell(rate, between(1, 6), between(0.3, 4))
            return self.coloured(white, rate, 4, (-6, 0)) * swell
        if kind in ("wind", "rumble"):
            corner, depth = (
                (between(100, 500), between(3, 11)) if kind == "wind" else (between(25, 90), 3)
            )
            low_pass = signal.butter(self.random.integers(1, 4), corner, fs=rate, output="sos")
            low = signal.sosfilt(low_pass, self.coloured(white, rate, 2, (-1.5, 1)))
            return low * self.swell(rate, depth, between(0.5, 4))
        if kind == "knocks":
            strokes, count = np.zeros(length), int(SECONDS * between(1, 9))
            strokes[self.random.integers(length, size=count)] = between(0.2, 1, count)
            decay = np.exp(-1 / rate / 10 ** between(-2.5, -1.4))
            return self.coloured(
                white * signal.lfilter([1], [1, -decay], strokes), rate, 4, (-3, 2)
            )
        if kind == "babble":
            voices = range(self.random.integers(4, 20))
            sound = np.sum([self.anywhere(self.pick(self.crowd[rate])) for _ in voices], axis=0)
        elif kind == "events":
            sound = white * 1e-4
            for _ in range(self.random.integers(2, 7)):
                x, own_rate = read(self.pick(self.events))
                x = resampled(x[: 3 * own_rate], rate / own_rate * between(0.7, 1.3))
                sound += self.anywhere(np.pad(under(x, between(0, 14)), (0, length - len(x))))
        else:
            x, own_rate = read(self.pick(self.places))
            x = resampled(x[len(x) // 10 : -len(x) // 10], rate / own_rate * between(0.8, 1.25))
            sound = self.anywhere(np.resize(np.r_[x, x[::-1]], length))
        return self.coloured(sound, rate, 3, (-2.5, 0))

    def draw(self) -> tuple[Signal, Signal, int]:
        """Clean speech, the same in noise, and their rate."""
        between, rate, kind = self.between, self.pick(RATES), self.pick(KINDS)
        clean = under(self.coloured(self.talk(rate), rate, 2, (-1.5, 0.5)), 0)
        # A good recording has a faint sound of its own, which is not worth harming the voice for.
        room = self.coloured(self.random.normal(size=len(clean)), rate, 3, (-8, -4))
        clean += under(room, between(22, 45))
        snr = between(0, 22) if between() < 0.85 else between(22, 32)
        snr += {"wind": -6, "knocks": 5, "events": 4}.get(kind, 0)
        second = self.noise(self.pick(("steady", "steady", "place", "babble")), rate)
        noise = under(self.noise(kind, rate), snr) + under(second, snr + between(3, 40))
        if between() < 0.25:
            noise += under(self.noise("rumble", rate), between(-3, 15))
        return 0.03 * clean, 0.03 * (clean + noise), rate
