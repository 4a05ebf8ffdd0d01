#!/usr/bin/env python3
"""Draws the tone net's examples from a corpus.

    scripts/training/tone_examples.py FOLDER PART SEED COUNT [rare]

PART is training or validation. It writes FOLDER/tones-PART-SEED.npz. Each example is the tones that the
survey finds in one recording. Those that were added to it are noise, and those of its music are wanted.
With `rare`, it draws only cases that the usual mixture has too few of.
"""

import sys
from dataclasses import dataclass
from pathlib import Path

import groups
import numpy as np
from features import Features
from mixtures import HERTZ, Mixer, Signal, high_pass, length_of, rms, under
from scipy import fft

CLIP_RATE, CYCLE = 44100, 16384
# How often each is drawn. A scene is made of pieces of clips, each of which is thinned by a factor.
SCENES = {"music": 50, "instruments": 14, "synthetic": 6, "speech": 24, "podcast": 6}
PIECES, SECONDS = {1: 12, 2: 3, 3: 3, 4: 2}, {2.5: 1, 4: 2, 6: 3, 8: 3, 11: 3}
# Low rates are quicker, but a whine needs room for its harmonics.
THINNING, THINNING_FOR_WHINE = {4: 7, 2: 2, 1: 1}, {4: 2, 2: 4, 1: 4}
ADDED = {"nothing": 32, "hum": 28, "two hums": 3, "whine": 18, "motor": 8, "drone": 11}
RARE = {"held note": 4, "pipes": 2, "tape hum": 2, "drone and hum": 2, "drone and whine": 2}
COURSES = {"steady": 76, "starts": 12, "swells": 5, "gated": 4, "edited": 3}
# A tone that is found is one that was added if it lies on a harmonic, and is at most this many dB louder.
LOUDER = 4


@dataclass
class Added:
    samples: Signal
    hertz: float
    # The share by which its pitch strays, and its RMS in dB while it is on.
    drift: float
    level: float

    def explains(self, hertz: float, level: float) -> bool:
        off = abs(hertz - max(1, round(hertz / self.hertz)) * self.hertz)
        return off < 0.3 + hertz * (0.002 + 1.5 * self.drift) and level < self.level + LOUDER


class Scenes(Mixer):
    def piece(self, kind: str, near: int, thinning: int) -> Signal:
        """Some seconds of a clip, at its own pitch. Clips that are `near` in the list share a song."""
        while True:
            path = self.clips[kind][(near + self.random.integers(-3, 4)) % len(self.clips[kind])]
            clip, length = np.load(path, "r"), length_of(self.pick(SECONDS), CLIP_RATE)
            if path.suffixes[-2] == f".{CLIP_RATE}" and len(clip) > length:
                x = clip[self.random.integers(len(clip) - length) :][:length].astype(np.float32)
                if x.std() > 30:
                    return under(fft.irfft(fft.rfft(x), length // thinning), 0)
            near = int(self.random.integers(len(self.clips[kind])))

    def scene(self, kind: str, thinning: int, rate: int) -> Signal:
        pieces, near, has_gaps = [], 0, self.chance(0.25)
        kinds = ["music", "speech", "speech"] if kind == "podcast" else [kind] * self.pick(PIECES)
        for index, own in enumerate(kinds):
            if index == 0 or self.chance(0.4):
                near = int(self.random.integers(1 << 20))
            if has_gaps and self.chance(0.6):
                pieces.append(np.zeros(int(rate * self.between(0.5, 3)), np.float32))
            pieces.append(under(self.piece(own, near, thinning), self.between(-3, 3)))
        return under(np.concatenate(pieces), 0)

    def partials(self, hertz: float, count: int, rate: int) -> Signal:
        numbers = np.arange(1, max(1, min(count, int(0.45 * rate / hertz))) + 1)
        amplitudes = self.random.lognormal(0, self.between(0, 0.9), len(numbers))
        amplitudes /= numbers ** self.between(0.1, 1.8)
        if self.chance(0.4):
            amplitudes[self.random.integers(2) :: 2] *= self.between(0.02, 0.6)
        return amplitudes

    def tone(self, hertz: float, strays: Signal, amplitudes: Signal, rate: int) -> Signal:
        phases = np.exp(1j * self.between(0, 7, len(amplitudes)))
        cycle = fft.irfft(np.r_[0, amplitudes * phases], CYCLE).astype(np.float32)
        places = np.cumsum((1 + strays) * (hertz / rate * CYCLE), dtype=np.float64)
        return under(cycle[places.astype(np.int64) % CYCLE], 0)

    def wandering(self, length: int, rate: int, share: float) -> Signal:
        """A pitch's share above its mean, which changes smoothly."""
        time = np.arange(length // 64 + 1) * (64 / rate)
        paces = 2 ** self.between(-3.5, self.pick({-1: 3, 1: 1}), 3)
        waves = np.sin(2 * np.pi * paces[:, None] * time + self.between(0, 7, (3, 1)))
        return np.repeat(share * waves.mean(0), 64)[:length]

    def machine(self, kind: str, length: int, rate: int, mains: int) -> Added:
        between, drift = self.between, 10 ** self.between(-5, -3.3)
        if "hum" in kind:
            hertz, count = (
                mains + self.random.normal(0, 0.05),
                self.pick({1: 1, 3: 4, 9: 4, 100: 2}),
            )
            if kind == "tape hum":
                hertz, drift = mains * between(0.965, 1.035), 10 ** between(-6, -3)
            elif self.chance(0.25):
                # A tape or a record runs off speed, and wows.
                hertz = mains * (1 + self.random.normal(0, self.pick({0.005: 3, 0.02: 1})))
                drift = 10 ** between(-4, -2.7)
            level = -between(16 if kind == "tape hum" else 2, 48)
        elif kind == "whine":
            count = self.pick({1: 3, 4: 2, 10: 3, 24: 1})
            hertz = 2 ** between(7.5, np.log2(0.44 * rate / count**0.6))
            drift = 10 ** between(-5, -2.2)
            level = -between(4 if hertz > 4000 else 16, 50)
        else:
            hertz, count = 2 ** between(5.5, 10), self.pick({4: 1, 12: 3, 24: 1})
            drift, level = 10 ** between(-2.5, -1.4), -between(9, 35)
        strays = self.wandering(length, rate, drift)
        x = self.tone(hertz, strays, self.partials(hertz, count, rate), rate)
        return Added(under(x, -level) * self.course(length, rate), hertz, drift, level)

    def course(self, length: int, rate: int) -> Signal:
        time = np.arange(length, dtype=np.float32) / rate
        match self.pick(COURSES):
            case "starts":
                return (time > time[-1] * self.between(0.15, 0.85)) == self.chance(0.5)
            case "swells":
                return self.swell(length, rate, self.between(0.5, 3), self.between(0.1, 0.5))
            case "gated":
                is_open = time / self.between(1, 4) % 1 < self.between(0.6, 0.9)
                return np.where(is_open, 1, self.between(0.02, 0.3))
            case "edited":
                return np.sign(np.cos(time * self.between(0.5, 1.5)))
        return np.ones(1, np.float32)

    def drone(self, length: int, rate: int) -> Signal:
        """A wanted note or chord that never ends, or a test tone. A faint one is in tune."""
        level = self.between(-18, 12) if self.chance(0.85) else 60
        is_tuned = level < -8 or self.chance(0.5)
        root = self.random.integers(-42, 16) + self.random.normal(0, 0.04 if is_tuned else 9)
        if level > 0 and self.chance(0.4):
            hertz = min(self.pick({100: 2, 1000: 3, 60: 1, 50: 1, 5000: 1, 10000: 1}), 0.4 * rate)
            return under(self.tone(hertz, np.zeros(length), np.ones(1), rate), -level)
        total = np.zeros(length, np.float32)
        for step in self.pick({(0,): 6, (0, 7): 1, (0, 12): 1, (0, 4, 7): 1, (0, 3, 7, 12): 1}):
            hertz = min(440 * 2 ** ((root + step) / 12), 0.4 * rate)
            strays = self.wandering(length, rate, 10 ** self.between(-5.5, -2.5))
            if self.chance(0.25):
                turns = np.arange(length) * (self.between(4, 7) / rate)
                strays += self.between(0.001, 0.01) * np.sin(2 * np.pi * turns)
            amplitudes = self.partials(hertz, self.pick({1: 1, 4: 1, 8: 2, 30: 2}), rate)
            total += self.tone(hertz, strays, amplitudes, rate)
        return under(total, -level)

    def held_note(self, music: Signal, rate: int) -> Signal:
        """A faint note of any pitch, which begins or ends with a part of the music and rests in its gaps."""
        length, hertz = len(music), 2 ** self.between(6.5, np.log2(min(3000, 0.4 * rate)))
        strays = self.wandering(length, rate, 10 ** self.between(-5.5, -2.5))
        x = self.tone(
            hertz, strays, self.partials(hertz, self.pick({1: 3, 3: 2, 8: 1}), rate), rate
        )
        x *= self.swell(length, rate, self.between(0, 2), self.between(0.2, 1)) * (music != 0)
        x[: int(length * self.between(0.2, 0.6))] = 0
        return under(np.roll(x, self.random.integers(length)) * (music != 0), self.between(10, 32))

    def pipes(self, length: int, rate: int, mains: int) -> Signal:
        """A loud, bright drone near twice the mains, as a bagpipe has. It does not keep time with them."""
        hertz = 2 * mains * (1 + self.pick({-1: 1, 1: 1}) * self.between(0.003, 0.012))
        strays = self.wandering(length, rate, 10 ** self.between(-4, -2.7))
        amplitudes = np.arange(1, self.random.integers(9, 36)) ** -self.between(0.5, 1.5)
        return under(
            self.tone(hertz, strays, amplitudes, rate), self.pick({self.between(-8, 12): 4, -60: 1})
        )

    def excerpts(self, x: Signal, rate: int) -> list[Signal]:
        """As the survey reads a long recording."""
        is_long = len(x) > 15 * rate and self.chance(0.6)
        return np.array_split(x, 5) if is_long else [x]


def example(scenes: Scenes, features: Features, is_rare: bool) -> groups.Example | None:
    """A tone's label is 1 if it is noise, 0 if it is wanted, and -1 if nobody knows."""
    kind, added = scenes.pick(SCENES), scenes.pick(RARE if is_rare else ADDED)
    kind = "music" if added == "held note" else kind
    thinning = scenes.pick(THINNING_FOR_WHINE if "whine" in added else THINNING)
    # Another rate is another key. Most music is tuned to 440 Hz, but a tape may run off speed.
    semitones = scenes.random.integers(-3, 4) + scenes.between(-0.5, 0.5) * scenes.chance(0.3)
    rate = round(CLIP_RATE / thinning * 2 ** (semitones / 12))
    x = scenes.scene(kind, thinning, rate)
    length, mains = len(x), scenes.pick({50: 1, 60: 1})
    machines = []
    if added == "drone":
        x = under(x + scenes.drone(length, rate), 0)
    elif "drone and" in added:
        x = under(x + scenes.drone(length, rate), 0)
        machines = [scenes.machine(added.split()[-1], length, rate, mains)]
    elif added == "pipes":
        x = under(x + scenes.pipes(length, rate, mains), 0)
    elif added == "held note":
        x = x + sum(scenes.held_note(x, rate) for _ in range(scenes.pick({1: 2, 2: 1})))
    elif added == "two hums":
        machines = [scenes.machine("hum", length, rate, hertz) for hertz in (50, 60)]
    elif added != "nothing":
        machines = [scenes.machine(added, length, rate, mains)]
    # Under plain speech, any tone of a recorded noise is noise.
    is_plain_speech = kind == "speech" and "drone" not in added and added != "pipes"
    is_recorded = is_plain_speech and scenes.chance(0.5)
    loop = length_of(min(length / rate, 12) * 1.14, rate)
    noise = scenes.noise("noise" if is_recorded else "steady", loop, rate, high_pass(HERTZ[0], 1))
    noise = under(noise, scenes.between(8, 35 if is_recorded else 75))
    x = x + np.resize(np.r_[noise, noise[::-1]], length) + sum(it.samples for it in machines)

    rows = np.array(features(rate, *scenes.excerpts(x / rms(x), rate)))
    if not len(rows):
        return None
    otherwise = 1 if is_recorded else -1 if is_plain_speech else 0
    found = [(row[-2], row[-1] + 20 * np.log10(rms(x))) for row in rows]
    labels = [1 if any(it.explains(*tone) for it in machines) else otherwise for tone in found]
    return {"features": rows[:, :-2], "levels": rows[:, -1], "labels": np.array(labels, np.float32)}


def main(folder: Path, part: str, seed: int, count: int, is_rare: bool) -> None:
    scenes, features = Scenes([folder / part, folder / "training"], seed), Features("tones")
    drawn = (example(scenes, features, is_rare) for _ in range(count))
    groups.save(folder / f"tones-{part}-{seed}.npz", filter(None, drawn))


if __name__ == "__main__":
    if len(sys.argv) < 5 or sys.argv[5:] not in ([], ["rare"]):
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2], int(sys.argv[3]), int(sys.argv[4]), len(sys.argv) > 5)
