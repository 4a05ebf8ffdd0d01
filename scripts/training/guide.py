#!/usr/bin/env python3
"""Trains the voice model's guide, and writes src/restore/voice/guide.bin. It takes a few minutes.

    scripts/training/guide.py FOLDER

FOLDER is that of corpus.py. The guide sees the noise estimate, so train it after the noise net.
"""

import argparse
from itertools import pairwise
from pathlib import Path

import numpy as np
from features import ROOT, Features
from guide_mixtures import Mixer, Signal
from scipy import fft

Weights = list[np.ndarray]

# As in src/restore/voice.
VERSION = 2
SIZES = (38, 48, 24, 4)
STEP = 1 / 4096
WINDOW_SECONDS = 0.036
PEAKS = np.r_[0, 60, 125, 200:1600:200, 1600:3200:400, 3200:5600:800, 5600, 6800, 8000, 9600]
PEAKS = np.r_[PEAKS, 12000, 15600, 24000]
FEATURES, TERMS, BANDS = SIZES[0], SIZES[-1], len(PEAKS)
# What the default reduction leaves of the noise.
FLOOR = 0.1

# The loss is taken at these frequencies, each of which stands for the hertz around it.
HERTZ = np.r_[np.arange(0.5, 48) * 31.25, np.geomspace(1540, 21000, 48)]
WIDTHS = np.gradient(HERTZ)
SPREAD = np.array([np.interp(HERTZ, PEAKS, band) for band in np.eye(BANDS)], np.float32)
# It is the squared error, plus that of loudness: a power of the magnitude, on a scale like the ear's.
LOUDNESS, EXPONENT, THRESHOLD = 60, 0.3, 0.003
EAR = WIDTHS / (HERTZ + 600) * np.minimum(HERTZ / 250, 1) ** 2 / (1 + (HERTZ / 8000) ** 2)
EAR = (EAR / EAR.sum()).astype(np.float32)
# Too little loudness counts for this share of too much.
MISSING = 0.6
BATCH, LEARNING_RATE, DECAY = 96, 0.006, 0.02


def spectrogram(x: Signal, size: int) -> np.ndarray:
    hop, window = size // 2, np.sin(np.pi * (np.arange(size) + 0.5) / size)
    padded = np.pad(x, (hop, hop + -len(x) % hop))
    return fft.rfft(np.lib.stride_tricks.sliding_window_view(padded, size)[::hop] * window)


def example(inputs: Features, clean: Signal, noisy: Signal, rate: int) -> tuple[np.ndarray, ...]:
    """By frame: the features, the evidence, and what the loss needs to know of each frequency."""
    size = 1 << round(np.log2(WINDOW_SECONDS * rate))
    bins = np.minimum(np.round(HERTZ * size / rate).astype(int), size // 2)
    wanted, found = (spectrogram(x, size)[:, bins] for x in (clean, noisy))
    rows = inputs(rate, noisy)[0].reshape(len(found), -1)
    features = rows[:, : BANDS * FEATURES].reshape(len(rows), BANDS, FEATURES)
    evidence = rows[:, BANDS * FEATURES :].reshape(len(rows), -1, TERMS - 1)[:, bins]
    evidence = np.insert(evidence.transpose(0, 2, 1), 0, 1, axis=1)

    def power(x: np.ndarray) -> float:
        return float(np.mean(abs(x) ** 2 @ WIDTHS))

    scale = (HERTZ < rate / 2) * np.sqrt(12000 / power(wanted))
    wanted, found = wanted * scale, found * scale
    magnitude = abs(found) + 1e-9
    along = (wanted * found.conj()).real / magnitude
    # Every clip counts alike: by the error that a fair result would leave.
    best = power(found * np.clip(along / magnitude, FLOOR, 1) - wanted)
    weight = np.broadcast_to(WIDTHS / np.sqrt(best * power(found - wanted)), along.shape)
    targets = np.stack([magnitude, along, abs(wanted), weight], axis=1)
    return features.astype(np.float16), evidence.astype(np.float16), targets.astype(np.float32)


def gradient(
    weights: Weights, features: np.ndarray, evidence: np.ndarray, targets: np.ndarray
) -> Weights:
    layers = [features.astype(np.float32).reshape(-1, FEATURES)]
    for table in weights[:-1]:
        layers.append(np.maximum(layers[-1] @ table[:-1] + table[-1], 0))
    terms = (layers[-1] @ weights[-1][:-1] + weights[-1][-1]).reshape(-1, BANDS, TERMS)
    evidence = evidence.astype(np.float32)
    snr = (terms.transpose(0, 2, 1) @ SPREAD * evidence).sum(axis=1)
    gain = 1 / (1 + np.exp2(-snr.clip(-40, 40)))

    magnitude, along, wanted, weight = targets.transpose(1, 0, 2)
    result = magnitude * (FLOOR + (1 - FLOOR) * gain)
    loudness, aim = ((x**2 + THRESHOLD) ** (EXPONENT / 2) for x in (result, wanted))
    excess = np.maximum(loudness - aim, MISSING * (loudness - aim))
    slope = weight * (result - along)
    slope += LOUDNESS * EAR * excess * loudness * result / (result**2 + THRESHOLD)

    slope = (slope * magnitude * gain * (1 - gain))[:, None] * evidence @ SPREAD.T
    slope = slope.transpose(0, 2, 1).reshape(-1, TERMS)
    slopes: Weights = []
    for layer, table in zip(layers[::-1], weights[::-1], strict=True):
        slopes.insert(0, np.vstack([layer.T @ slope, slope.sum(axis=0)]))
        slope = slope @ table[:-1].T * (layer > 0)
    return slopes


def train(data: list[np.ndarray], steps: int) -> Weights:
    """AdamW, from a guide that repeats what Studio says."""
    random = np.random.default_rng(0)
    shapes = pairwise(SIZES)
    weights = [random.normal(0, a**-0.5, (a + 1, b)).astype(np.float32) for a, b in shapes]
    weights[-1] *= 0.02
    weights[-1][-1, 1] = 1
    means, squares = ([np.zeros_like(table) for table in weights] for _ in range(2))
    usual = None
    for step in range(1, steps + 1):
        frames = random.integers(len(data[0]), size=BATCH)
        slopes = gradient(weights, *(part[frames] for part in data))
        # A rare, loud frame must not undo the rest.
        norm = float(np.sqrt(sum((slope**2).sum() for slope in slopes)))
        usual = 0.98 * usual + 0.02 * min(norm, 2 * usual) if usual else norm
        pace = LEARNING_RATE * min(step / 50, 1) * (1 - step / steps)
        for table, slope, mean, square in zip(weights, slopes, means, squares, strict=True):
            slope *= min(1, 1.5 * usual / norm)
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope**2 - square)
            table -= pace * (mean / (np.sqrt(square / (1 - 0.99**step)) + 1e-8) + DECAY * table)
    return weights


def save(weights: Weights) -> None:
    steps = np.round(np.concatenate([table.ravel() for table in weights]) / STEP)
    data = steps.clip(-32767, 32767).astype("<i2").tobytes()
    (ROOT / "src/restore/voice/guide.bin").write_bytes(bytes([VERSION]) + data)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--clips", type=int, default=900)
    parser.add_argument("--steps", type=int, default=20000)
    args = parser.parse_args()
    mixer = Mixer(args.folder / "packages", seed=1)
    inputs = Features("guide")
    examples = [example(inputs, *mixer.draw()) for _ in range(args.clips)]
    save(train([np.concatenate(part) for part in zip(*examples, strict=True)], args.steps))


if __name__ == "__main__":
    main()
