#!/usr/bin/env python3
"""Draws the noise net's examples from a corpus.

    scripts/training/noise_examples.py FOLDER PART SEED COUNT [rare]

PART is training or validation. It writes FOLDER/noise-PART-SEED.npz. For each band of an example, it
tables the error that every answer would leave, so that training needs no audio. With `rare`, it
draws only what the usual mixture has too little of: music of which pulsing noise is a part.
"""

import sys
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import groups
import numpy as np
from features import Features
from mixtures import Mixer, Signal, filtered, high_pass, length_of, low_pass, under
from scipy import fft

# As in src/survey/noise/training.rs. Levels and answers are in dB over a band's reference.
FEATURES, LEVELS = 64, np.arange(-50.0, 51.0)
ANSWERS = np.arange(-51.0, 28.0, 1.5)

# How often each is drawn.
RATES: dict[int, float] = {44100: 46, 48000: 12, 16000: 16, 8000: 5, 22050: 13, 32000: 3, 11025: 2}
RATES |= {96000: 1.5, 192000: 0.6, 384000: 0.4, 1000: 0.4, 3000: 0.6}
SECONDS = {0.5: 2, 1: 4, 1.7: 10, 2.6: 16, 4: 22, 6: 24, 8: 12, 10.5: 10}
WANTED = {"music": 52, "instruments": 16, "speech": 19, "synthetic": 8, "singing": 2, "whisper": 1}
WANTED |= {"overlapping talk": 2, "talk over music": 2, "noisy-speech": 6, "music over a drone": 4}
ACOUSTIC = ("instruments", "speech", "singing")
NOISES = {"steady": 44, "noise": 33, "places": 4, "wavering": 10, "babble": 5, "lossy": 4}
NOISES |= {"rumble": 5, "wind": 3}
COURSES = {"steady": 76, "step": 6, "swell": 4, "automatic gain": 4, "gate": 4, "fade": 3}
# The share of examples that are clean, that are noise alone, and in which a machine starts or stops.
CLEAN, NOISE_ALONE, MACHINE = 0.2, 0.025, 0.04
# The survey's other excerpt is this long. No example has more samples than the second.
ELSEWHERE_SECONDS, MOST_SAMPLES = 2.5, 700_000


def removed_share(ratio: np.ndarray) -> np.ndarray:
    """What Studio removes of a coefficient around which the power is `ratio` times the noise."""
    pilot = np.maximum(1 - 1.9 / ratio, 0) ** 2 * ratio
    return 0.9 / (1 + 0.8 * pilot**2 / (pilot + 0.25))


REMOVED = removed_share(10 ** ((LEVELS[:, None] - ANSWERS) / 10))


class WantedSounds(Mixer):
    """Much music has a rumble of its own, so rumble is noise only on other evidence, such as a pause."""

    unfiltered_share, ambient_share, lowest_ambient = 0.6, 0.08, 20


def sub_bass(mixer: Mixer, length: int, rate: int, band: Signal) -> Signal:
    """A drone so deep that its harmonics merge. It may beat, or be as rough as a roll on a drum."""
    hertz = 2 ** mixer.between(4.4, 6.4)
    voices = [mixer.hum(length, rate, hertz * mixer.between(0.98, 1.02)) for _ in "12"]
    drone = voices[0] + under(voices[1], mixer.between(0, 30))
    drone *= mixer.swell(length, rate, mixer.between(0, 3), 2 ** mixer.between(-2, 3))
    curve = band + low_pass(hertz * 2 ** mixer.between(0, 3), mixer.between(1, 4))
    return filtered(fft.rfft(drone), curve, length, rate)


def pulsing(mixer: Mixer, length: int, rate: int, band: Signal) -> Signal:
    """Noise that is played: it is struck in time, pumps, or swells by more than a machine does."""
    between, beats = mixer.between, np.arange(length, dtype=np.float32) / rate
    beats *= 2 ** between(-1, 3)
    match mixer.pick({"struck": 4, "pumping": 3, "swelling": 3}):
        case "struck":
            gains = 10 ** (beats % 1 * -between(7, 30) / 20)
        case "pumping":
            waves = np.sin(2 * np.pi * beats) + between(0, 0.7) * np.sin(between(1, 4) * beats)
            gains = 10 ** (between(3, 14) / 20 * waves)
        case _:
            gains = mixer.swell(length, rate, between(5, 11), between(0.3, 3))
    curve = band + mixer.colour(between(0, 4), between(-7, 1)) + high_pass(2 ** between(3, 8), 2)
    return under(mixer.gaussian(length, rate, curve) * gains, 0)


def wanted_sound(mixer: Mixer, kind: str, length: int, rate: int, band: Signal) -> Signal:
    if kind == "music with noise in it":
        notes = mixer.pick({"music": 3, "instruments": 2, "synthetic": 3})
        played = under(pulsing(mixer, length, rate, band), mixer.between(-10, 22))
        return under(mixer.wanted(notes, length, rate, band) + played, 0)
    if kind == "music over a drone":
        music = mixer.wanted("music", length, rate, band)
        return under(music + under(sub_bass(mixer, length, rate, band), mixer.between(-12, 15)), 0)
    if " " not in kind:
        return mixer.wanted(kind, length, rate, band)
    other = mixer.wanted("music" if "music" in kind else "speech", length, rate, band)
    return under(mixer.wanted("speech", length, rate, band) + under(other, mixer.between(0, 18)), 0)


def room_tone(mixer: Mixer, length: int, rate: int, band: Signal) -> Signal:
    """The faint, low sound that a good recording has of its own. Nobody hears it, so it may stay."""
    curve = low_pass(mixer.between(60, 300), mixer.between(1.3, 3)) + mixer.colour(2, 0)
    return mixer.gaussian(length, rate, band + curve + high_pass(mixer.between(20, 90), 6))


def noise_for(mixer: Mixer, is_talk: bool, length: int, rate: int, band: Signal) -> Signal:
    noise = mixer.noise(mixer.pick(NOISES | {"babble": 14 if is_talk else 1}), length, rate, band)
    if mixer.chance(0.3):
        second = mixer.noise(mixer.pick({"steady": 3, "rumble": 2}), length, rate, band)
        noise = noise + under(second, mixer.between(-8, 25))
    return under(noise, mixer.between(-2, 30) if mixer.chance(0.75) else mixer.between(30, 48))


def over_time(mixer: Mixer, wanted: Signal, noise: Signal, rate: int) -> tuple[Signal, Signal]:
    """Both after whatever changes their levels."""
    step, between = rate // 100, mixer.between
    blocks = np.resize(wanted + noise, (len(noise) // step + 1, step))
    levels = 10 * np.log10((blocks**2).mean(1) + 1e-12)
    time, ones = np.linspace(0, 1, len(levels)), np.zeros(len(levels))
    match mixer.pick(COURSES):
        case "steady":
            return wanted, noise
        case "step":
            gains = ones, -between(8, 50) * ((time > between(0.2, 0.8)) == mixer.chance(0.5))
        case "swell":
            gains = ones, between(-12, 12) * (time - 0.5)
        case "fade":
            fade = 30 * np.log10(np.minimum(time / between(0.05, 0.4), 1) + 1e-3)
            gains = fade, fade
        case "gate":
            is_open = np.convolve(levels > between(-22, -10), np.ones(13), "same") > 0
            gains = (np.where(is_open, 0, -between(10, 40)),) * 2
        case _:
            recovery = between(0.05, 0.25) * np.arange(len(levels))
            ceiling = np.clip(between(-8, 0) - levels, -14, 4)
            gains = (np.minimum.accumulate(ceiling - recovery) + recovery,) * 2
    samples = np.arange(len(noise)) / step - 0.5
    a, b = (np.interp(samples, np.arange(len(levels)), 10 ** (gain / 20)) for gain in gains)
    return wanted * a, noise * b


def elsewhere(mixer: Mixer, kind: str, noise: Signal, rate: int, band: Signal) -> Signal:
    """Another part of the recording: a lead-in, a fade, a quiet passage, or more of the same."""
    kind = kind if mixer.chance(0.75) else mixer.pick({"speech": 1, "music": 1})
    time = np.linspace(0, 1, len(noise), dtype=np.float32)
    start = mixer.between(0.25, 0.9)
    gains = (time > start, np.maximum(time - 0.2, 0) ** 3, time**2, 0.1, 1)
    gain = gains[mixer.pick({0: 40, 1: 8, 2: 8, 3: 10, 4: 34})]
    return wanted_sound(mixer, kind, len(noise), rate, band) * gain + noise


def recordings(mixer: Mixer, is_rare: bool) -> Iterator[tuple[int, Signal, Signal, list[Signal]]]:
    """Yields a rate, a noisy stretch, its noise, and the survey's excerpts."""
    while True:
        rate, kind = mixer.pick(RATES), "music with noise in it" if is_rare else mixer.pick(WANTED)
        length = length_of(min(mixer.pick(SECONDS), MOST_SAMPLES / rate), rate)
        band, is_talk = mixer.channel(rate), "speech" in kind or "talk" in kind
        sound = wanted_sound(mixer, kind, length, rate, band)
        if kind != "speech" and mixer.chance(0.15):
            # One piece ends, and another begins.
            cut = int(length * mixer.between(0.15, 0.85))
            following = mixer.pick({"music": 2, "instruments": 2, "speech": 1})
            sound[cut:] = wanted_sound(mixer, following, length, rate, band)[cut:]
        if kind in ACOUSTIC and mixer.chance(0.5):
            sound += under(room_tone(mixer, length, rate, band), mixer.between(34, 52))
        if mixer.chance(0.08):
            sound[: int(length * mixer.between(0.1, 0.5))] = 0
        for _ in range(3):
            extra = length_of(ELSEWHERE_SECONDS, rate) * (rate <= 96000 and mixer.chance(0.35))
            total = length_of((length + extra) * 1.14 / rate, rate) if extra else length
            noise = noise_for(mixer, is_talk, total, rate, band)
            own, other = noise[:length], noise[total - extra :]
            if mixer.chance(MACHINE):
                machine = mixer.noise(mixer.pick({"steady": 2, "noise": 1}), length, rate, band)
                is_on = (np.arange(length) > length * mixer.between(0.2, 0.8)) == mixer.chance(0.5)
                own = under(machine, mixer.between(5, 25)) * is_on + under(
                    own, mixer.between(20, 45)
                )
            if kind == "noisy-speech":
                # These speakers have noise of their own, which must be drowned.
                own, other = (x * np.float32(max(1, 0.12 / noise.std())) for x in (own, other))
            elif mixer.chance(CLEAN):
                own = under(own, mixer.between(58, 80))
                # Now and then, only another part of the recording is noisy.
                other = other if mixer.chance(0.35) else other * np.float32(own.std() / noise.std())
            elif extra and mixer.chance(0.12):
                other = noise_for(mixer, is_talk, extra, rate, band)
            wanted, own = over_time(mixer, sound * (not mixer.chance(NOISE_ALONE)), own, rate)
            excerpts = [elsewhere(mixer, kind, other, rate, band)] if extra else []
            excerpts += [wanted + own] if not extra or mixer.chance(0.6) else []
            yield rate, wanted + own, own, excerpts


def example(table: np.ndarray, rate: int) -> groups.Example:
    """Errors are shares of the stretch's energy."""
    rows = table.reshape(-1, FEATURES + 2 * len(LEVELS) + 3).astype(np.float64)
    power, cross = np.split(rows[:, FEATURES:-3], 2, axis=1)
    noise, relative, count = rows[:, -3:].T
    errors = noise[:, None] - 2 * cross @ REMOVED + power @ REMOVED**2
    errors, noise = (np.log(np.maximum(e / power.sum(), 1e-14)) for e in (errors, noise))
    return {
        "features": rows[:, :FEATURES].astype(np.float16),
        # Half precision suits the change that an answer makes, which is often tiny.
        "log_changes": (errors - noise[:, None]).astype(np.float16),
        "log_noise": noise.astype(np.float32),
        "truth": (10 * np.log10(relative / count + 1e-14)).astype(np.float32),
        "seconds": np.array(count.sum() / rate, np.float32),
    }


def main(folder: Path, part: str, seed: int, count: int, is_rare: bool) -> None:
    mixer, features = WantedSounds([folder / part, folder / "training"], seed), Features("noise")
    examples = (
        example(table, rate)
        for rate, noisy, noise, excerpts in islice(recordings(mixer, is_rare), count)
        for table in features(rate, noisy, noise, *excerpts)
    )
    groups.save(folder / f"noise-{part}-{seed}.npz", examples)


if __name__ == "__main__":
    if len(sys.argv) < 5 or sys.argv[5:] not in ([], ["rare"]):
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2], int(sys.argv[3]), int(sys.argv[4]), len(sys.argv) > 5)
