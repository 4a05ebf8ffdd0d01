#!/usr/bin/env python3
"""Draws the noise net's examples from a corpus.

    scripts/training/noise_examples.py FOLDER PART SEED COUNT

PART is training or validation. It writes FOLDER/noise-PART-SEED.npz. For each band of an example, it
tables the error that every answer would leave, so that training needs no audio.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from features import Features
from mixtures import Mixer, Signal, high_pass, length_of, low_pass, under

# As in src/survey/noise/training.rs. Levels and answers are in dB over a band's reference.
FEATURES, LEVELS = 64, np.arange(-50.0, 51.0)
ANSWERS = np.arange(-51.0, 28.0, 1.5)

# How often each is drawn.
RATES = {44100: 42, 48000: 12, 16000: 18, 8000: 7, 22050: 10, 32000: 3, 11025: 2}
RATES |= {96000: 2, 192000: 1, 384000: 1, 1000: 1, 3000: 1}
SECONDS = {0.5: 2, 1: 4, 1.7: 10, 2.6: 16, 4: 22, 6: 24, 8: 12, 10.5: 10}
WANTED = {"music": 52, "instruments": 16, "speech": 19, "synthetic": 8, "singing": 2, "whisper": 1}
WANTED |= {"overlapping talk": 2, "talk over music": 2, "noisy-speech": 6}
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
    """Much game music has rumble for effect, which would teach the net to leave rumble in."""

    unfiltered_share, ambient_share, lowest_ambient = 0.12, 0.05, 70


def wanted_sound(mixer: Mixer, kind: str, length: int, rate: int, band: Signal) -> Signal:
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


def recordings(mixer: Mixer) -> Iterator[tuple[int, Signal, Signal, list[Signal]]]:
    """Yields a rate, a noisy stretch, its noise, and the survey's excerpts."""
    while True:
        rate, kind = mixer.pick(RATES), mixer.pick(WANTED)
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


def example(table: np.ndarray, rate: int) -> dict[str, np.ndarray]:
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


def main(folder: Path, part: str, seed: int, count: int) -> None:
    mixer, features = WantedSounds([folder / part, folder / "training"], seed), Features("noise")
    # Examples with as many bands go together.
    groups = defaultdict(list)
    for _, (rate, noisy, noise, excerpts) in zip(range(count), recordings(mixer), strict=False):
        for table in features(rate, noisy, noise, *excerpts):
            found = example(table, rate)
            for name, value in found.items():
                groups[f"{len(found['truth'])} {name}"].append(value)
    arrays = {name: np.stack(values) for name, values in groups.items()}
    np.savez(folder / f"noise-{part}-{seed}.npz", allow_pickle=False, **arrays)


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2], int(sys.argv[3]), int(sys.argv[4]))
