#!/usr/bin/env python3
"""Trains the speech net on a corpus, and writes src/survey/speech/classifier.bin.

    scripts/training/speech.py FOLDER CLIPS STEPS

The net says of each moment whether it is one speaker, in any noise, and nothing else that is wanted.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import torch
from features import ROOT, Features
from mixtures import Mixer, Signal, length_of, under
from network import ConvNet, train
from torch import Tensor

# As in src/survey/speech/features.rs.
FEATURES, FRAMES_A_SECOND = 38, 20
VERSION, WIDTH, DILATIONS, BATCH = 1, 32, [1, 2, 4, 8, 16, 24], 32
# Clips are drawn up to this long. Training sees so many frames of each.
SECONDS, FRAMES = 8, 140
# Taking other sound for speech costs this many times what the opposite does.
HARM = 1.2

# How often each is drawn.
RATES = {16000: 12, 8000: 3, 22050: 2, 44100: 2, 48000: 1}
SPEECH = {"speech": 15, "noisy-speech": 18, "readers": 18, "respoken": 2}
OTHERS = {"music": 24, "instruments": 7, "synthetic": 6, "singing": 6, "whisper": 2}
BEDS = {"bed of music": 6, "bed of instruments": 2, "bed of synthetic": 4, "bed of speech": 2}
BEDS |= {"bed of drone": 2}
NOISES = {"steady": 25, "noise": 25, "places": 6, "wavering": 5, "babble": 13, "wind": 13}
NOISES |= {"knocks": 13}


def scene(mixer: Mixer, length: int, rate: int, band: Signal) -> tuple[Signal, str]:
    kind = mixer.pick(SPEECH | OTHERS | BEDS)
    if kind in BEDS:
        voice = mixer.wanted(mixer.pick(SPEECH), length, rate, band)
        if kind == "bed of drone":
            bed = mixer.hum(length, rate, 2 ** mixer.between(5.3, 8))
        else:
            bed = mixer.wanted(kind.split()[-1], length, rate, band)
        return under(voice + under(bed, mixer.between(0, 5 if "speech" in kind else 16)), 0), kind
    sound = mixer.wanted(kind, length, rate, band)
    if kind == "singing" and mixer.chance(0.4):
        sound = sound + under(mixer.wanted("music", length, rate, band), mixer.between(0, 15))
    return under(sound, 0), kind


def draw(mixer: Mixer, features: Features) -> Iterator[tuple[np.ndarray, np.ndarray, str]]:
    """One sound in two noises: the features and the labels of each frame, and the first kind."""
    rate = mixer.pick(RATES)
    length, band = length_of(SECONDS, rate), mixer.channel(rate)
    sound, kind = scene(mixer, length, rate, band)
    labels = np.full(FRAMES, kind in SPEECH)
    if mixer.chance(0.2):
        cut = mixer.random.integers(FRAMES // 6, 5 * FRAMES // 6)
        (following, next_kind), start = (
            scene(mixer, length, rate, band),
            cut * rate // FRAMES_A_SECOND,
        )
        sound[start:] = under(following, mixer.between(-8, 8))[start:]
        labels[cut:] = next_kind in SPEECH
    for _ in range(2):
        noise = mixer.pick(NOISES | {"babble": 16 if kind in SPEECH else 3})
        snr = mixer.between(0, 25) - 4 * (noise == "wind") + 3 * (noise in ("knocks", "babble"))
        # Noise as loud as a bed would hide it.
        snr += 18 * (kind in BEDS)
        noisy = sound + under(mixer.gaussian(length, rate, band), mixer.between(25, 70))
        if mixer.chance(0.88):
            noisy += under(mixer.noise(noise, length, rate, band), snr)
        if mixer.chance(0.1):
            mains = mixer.pick({50: 1, 60: 1}) * mixer.between(0.99, 1.01)
            noisy += under(mixer.hum(length, rate, mains), mixer.between(20, 35))
        yield features(rate, noisy)[0].reshape(-1, FEATURES)[:FRAMES], labels, kind


def examples(folder: Path, part: str, count: int) -> tuple[Tensor, Tensor, np.ndarray]:
    path = folder / f"speech-{part}-{count}.npz"
    if not path.exists():
        mixer, features = Mixer([folder / part, folder / "training"], seed=1), Features("speech")
        drawn = [example for _ in range(count) for example in draw(mixer, features)]
        rows, labels, kinds = zip(*drawn, strict=True)
        np.savez(path, rows=np.array(rows, np.float16), labels=labels, kinds=kinds)
    saved = np.load(path)
    return torch.tensor(saved["rows"]), torch.tensor(saved["labels"]).float(), saved["kinds"]


def main(folder: Path, clips: int, steps: int) -> None:
    torch.manual_seed(1)
    torch.set_num_threads(1)
    rows, labels, _ = examples(folder, "training", clips)
    held_rows, held_labels, kinds = examples(folder, "validation", 300)
    net = ConvNet(FEATURES, WIDTH, [2], DILATIONS, sees_whole=False)

    def loss() -> Tensor:
        chosen = torch.randint(len(rows), (BATCH,))
        # A recording may be short. The jitter keeps the net from learning clips by heart.
        length = int(torch.randint(FRAMES // 3, FRAMES + 1, ()))
        first = int(torch.randint(FRAMES - length + 1, ()))
        seen, truth = (part[chosen, first : first + length].float() for part in (rows, labels))
        odds = net(seen + 0.15 * torch.randn(BATCH, 1, FEATURES) + 0.1 * torch.randn_like(seen))
        weights = HARM - (HARM - 1) * truth
        return torch.nn.functional.binary_cross_entropy_with_logits(odds[..., 0], truth, weights)

    def report() -> str:
        """The share of each kind's moments that are taken for speech."""
        taken = (net(held_rows.float())[..., 0] > 1).float().mean(1).numpy()
        is_pure = (held_labels.std(1) == 0).numpy()
        return ", ".join(
            f"{k} {taken[is_pure & (kinds == k)].mean():.0%}" for k in np.unique(kinds)
        )

    train(net, loss, steps, folder / "speech.checkpoint", report, largest_gradient=2)
    net.save(ROOT / "src/survey/speech/classifier.bin", VERSION, held_rows[0, :60].float())


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))
