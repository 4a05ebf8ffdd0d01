#!/usr/bin/env python3
"""Draws the clipping net's examples from a corpus. It needs ffmpeg.

    scripts/training/clipping_examples.py FOLDER PART SEED COUNT [rare]

PART is training or validation. It writes FOLDER/clipping-PART-SEED.npz. Only a signal whose histogram
ends in mounds comes before the net, so most of the unclipped sounds that are drawn give no example.
With `rare`, it draws only cases that the usual mixture lacks: bare tones, and two pieces in a row.
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import groups
import numpy as np
import soundfile as sf
from features import Features
from mixtures import HERTZ, Mixer, Signal, filtered, high_pass, length_of, low_pass, under
from scipy import fft

# As in src/survey/damage/mound/features.rs.
BANDS = 22
# So many sounds go through a codec together, with a gap of so many samples after each.
BATCH, GAP = 60, 4096
# The share of the sounds that are clipped last of all.
CLIPPED = 0.17
# The mounds must lie within this share of the true ceiling.
NEAR = 0.12
# How often each is drawn. A codec has an extension, an encoder, and bitrates in kbit/s at 48 kHz.
RATES = {48000: 8, 24000: 1, 16000: 1}
CODECS = {("m4a", "aac", 48, 160): 4, ("opus", "libopus", 28, 110): 3}
CODECS |= {("mp3", "libmp3lame", 56, 160): 2, ("wav", "pcm_f32le", 768, 768): 3}
PLAIN = {"music": 10, "instruments": 3, "speech": 3, "noisy-speech": 1, "synthetic": 1}
WANTED = {"plain": 48, "synthetic": 8, "guitar": 30, "bass": 7, "saturated": 7}

# A sound, and its ceiling, or 0 if it is not clipped.
Sound = tuple[Signal, float]


class Sounds(Mixer):
    is_rare = False

    def tones(self, length: int, rate: int) -> Signal:
        count = self.pick({1: 3, 2: 3, 3: 1})
        turns = 2 ** self.between(5.5, np.log2(rate / 5), (count, 1)) / rate * np.arange(length)
        x = (10 ** self.between(-1.3, 0, count) @ np.sin(2 * np.pi * turns)).astype(np.float32)
        x *= self.swell(length, rate, self.between(0, 1) * self.chance(0.4), 1)
        return under(x, 0) + under(self.gaussian(length, rate, 0 * HERTZ), self.between(12, 60))

    def plain(self, kind: str, length: int) -> Signal:
        """As it was recorded, since a filter would round its flat tops."""
        path = self.clips[kind][self.random.integers(len(self.clips[kind]))]
        clip = np.load(path, "r")
        x = np.resize(clip[self.random.integers(max(1, len(clip) - length)) :][:length], length)
        return under(x.astype(np.float32), 0) if x.std() > 30 else self.plain(kind, length)

    def guitar(self, length: int, rate: int) -> Signal:
        """One or more instruments through a fuzz box each, and perhaps a loudspeaker."""
        total = np.zeros(length, np.float32)
        for _ in range(self.pick({1: 3, 2: 3, 3: 2})):
            played = self.plain(self.pick({"instruments": 3, "synthetic": 1}), length)
            driven = played * np.float32(2 ** self.between(2, 7))
            total += under(
                driven.clip(-1, 1) if self.chance(0.5) else np.tanh(driven), self.between(0, 12)
            )
        if self.chance(0.4):
            cabinet = low_pass(self.between(3000, 12000), 2) + high_pass(self.between(5, 80), 1)
            return filtered(fft.rfft(total), cabinet, length, rate)
        return under(total, 0)

    def wanted_mounds(self, length: int, rate: int) -> Signal:
        match kind := self.pick(WANTED):
            case "plain":
                return self.plain(self.pick(PLAIN), length)
            case "synthetic":
                lead = self.plain("synthetic", length)
            case "guitar":
                lead = self.guitar(length, rate)
            case "bass":
                turns = np.arange(length) * (2 ** self.between(5, 9) / rate)
                lead = np.tanh(2 ** self.between(-2, 2) * np.sin(2 * np.pi * turns)).astype(
                    np.float32
                )
                lead *= self.swell(length, rate, self.between(0, 1.5), self.between(0.3, 3))
            case _:
                # A loud master, whose peaks are rounded.
                drive = np.float32(self.between(0.5, 1.3))
                return under(np.tanh(self.plain("music", length) * drive), 0)
        x = under(under(lead, 0) + under(self.plain("music", length), self.between(5, 36)), 0)
        if self.chance(0.55):
            return x
        # A master's limiter takes little. Nor does it take much from a fuzz, whose tops were flat before.
        ceiling = np.quantile(abs(x[::7]), self.between(0.85 if kind == "guitar" else 0.97, 1))
        return x.clip(-ceiling, ceiling) * self.swell(length, rate, self.between(0, 0.7), 10)

    def two_pieces(self, first: Signal) -> Signal:
        """A part of `first` gives way to other music, or to a pause."""
        cut = int(len(first) * self.between(0.1, 0.7))
        other = under(self.plain("music", cut), self.pick({self.between(-2, 10): 3, 60: 1}))
        return np.r_[other, first[cut:]]

    def sound(self, rate: int) -> Sound:
        length, ceiling = length_of(self.pick({1.5: 2, 3: 3, 5: 1}), rate), 0.0
        if self.chance(CLIPPED):
            x = self.plain(self.pick(PLAIN), length)
            x = self.two_pieces(x) if self.is_rare else x
            ceiling = float(np.quantile(abs(x[::7]), 1 - 2 ** self.between(-6, -1.3)))
            x = x.clip(-ceiling, ceiling)
        elif self.is_rare and self.chance(0.1):
            x = self.tones(length, rate)
        else:
            x = self.wanted_mounds(length, rate)
            x = self.two_pieces(x) if self.is_rare else x
        if self.chance(0.15 if ceiling else 0.7 if self.is_rare else 0.4):
            hiss = self.gaussian(length, rate, self.between(-6, 0) * np.log2(HERTZ + 30))
            x = x + under(hiss, self.between(24 if ceiling else 8, 45)) * x.std()
        gain = np.float32(0.5 / (abs(x).max() + 1e-9))
        return x * gain, ceiling * float(gain)

    def coded(self, x: Signal, rate: int) -> Signal:
        extension, encoder, least, most = self.pick(CODECS)
        kbps = round(least * (most / least) ** self.between() * (rate / 48000) ** 0.6)
        with tempfile.TemporaryDirectory() as scratch:
            sf.write(f"{scratch}/in.wav", x, rate, subtype="FLOAT")
            there = f"-i in.wav -c:a {encoder} -b:a {kbps}k coded.{extension}"
            for line in (there, f"-i coded.{extension} -ar {rate} -c:a pcm_f32le out.wav"):
                subprocess.run(["ffmpeg", "-v", "error", *line.split()], cwd=scratch, check=True)
            return sf.read(f"{scratch}/out.wav", dtype="float32")[0]


def examples(sounds: Sounds, features: Features) -> Iterator[groups.Example]:
    """Of one batch. Only sounds that have mounds before the codec are worth its time."""
    rate, batch = sounds.pick(RATES), list[Sound]()
    while len(batch) < BATCH:
        x, ceiling = sounds.sound(rate)
        batch += [(np.pad(x, (0, GAP)), ceiling)] * bool(features(rate, x))
    heard = sounds.coded(np.concatenate([x for x, _ in batch]), rate)
    parts = np.split(heard, np.cumsum([len(x) for x, _ in batch])[:-1])
    for x, (_, ceiling) in zip(parts, batch, strict=True):
        rows, levels = features(rate, x[:-GAP]) or (None, [0])
        if rows is not None and (not ceiling or abs(np.mean(levels) / ceiling - 1) < NEAR):
            yield {"features": rows.reshape(BANDS, -1), "labels": np.array(ceiling > 0, np.float32)}


def main(folder: Path, part: str, seed: int, count: int, is_rare: bool) -> None:
    sounds, features = Sounds([folder / part, folder / "training"], seed), Features("clipping")
    sounds.is_rare = is_rare
    drawn = (it for _ in range(count // BATCH) for it in examples(sounds, features))
    groups.save(folder / f"clipping-{part}-{seed}.npz", drawn)


if __name__ == "__main__":
    if len(sys.argv) < 5 or sys.argv[5:] not in ([], ["rare"]):
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2], int(sys.argv[3]), int(sys.argv[4]), len(sys.argv) > 5)
