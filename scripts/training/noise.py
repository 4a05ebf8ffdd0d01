#!/usr/bin/env python3
"""Trains the noise net on the examples in a folder, and writes src/survey/noise/network.bin.

    scripts/training/noise.py FOLDER STEPS

The loss is the error that the net's answer would leave, not its distance from the true noise. So it
learns by itself to say less where music could be mistaken for noise.
"""

import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
import torch
from features import ROOT
from network import ConvNet, train
from noise_examples import ANSWERS, FEATURES
from torch import Tensor

VERSION, WIDTH, DILATIONS, BATCH = 1, 48, [1, 2, 4, 8, 16, 1], 56
# An error under this share of a stretch's energy, or of the second in one band, is not heard.
UNHEARD, UNHEARD_IN_BAND = 3e-6, 1e-8
# A dB of harm counts as this many of gain.
HARM = 4
# What the bands' own gains count for beside that of the whole. The ear hears hiss above a loud bass.
BY_BAND = 0.7
# The price of each dB by which an answer is over the true noise, which keeps the findings true.
EXCESS = 0.1
# A gain of this many dB is a clear one.
CLEAR_GAIN = 0.7
# The rare examples with much harm have steep gradients. A tight limit would mute just those.
LARGEST_GRADIENT = 40

Examples = dict[str, Tensor]


def load(folder: Path, part: str) -> list[Examples]:
    """A group for each number of bands."""
    groups: dict[str, dict[str, list[np.ndarray]]] = defaultdict(lambda: defaultdict(list))
    for path in sorted(folder.glob(f"noise-{part}-*.npz")):
        for key, values in np.load(path).items():
            bands, name = key.split()
            groups[bands][name].append(values)
    return [
        {name: torch.from_numpy(np.concatenate(parts)) for name, parts in group.items()}
        for group in groups.values()
    ]


def judge(net: ConvNet, examples: Examples) -> tuple[Tensor, Tensor]:
    """Each example's loss, and its gain in dB."""
    answer, votes = net(examples["features"].float()).unbind(2)
    place = (answer - ANSWERS[0]) / (ANSWERS[1] - ANSWERS[0])
    below = place.detach().floor().clamp(0, len(ANSWERS) - 2).long()[..., None]
    low, high = (examples["log_changes"].gather(2, below + k)[..., 0].float() for k in (0, 1))
    noise = examples["log_noise"].exp()
    left = noise * torch.lerp(low, high, (place - below[..., 0]).clamp(0, 1)).exp()

    gain = 10 * ((noise.sum(1) + UNHEARD) / (left.sum(1) + UNHEARD)).log10()
    by_band = 10 * ((noise + UNHEARD_IN_BAND) / (left + UNHEARD_IN_BAND)).log10().mean(1)
    excess = (answer - examples["truth"].clamp(min=-30)).relu().mean(1)
    stray = (place - place.clamp(0, len(ANSWERS) - 1)).square().mean(1)
    is_clear = (gain > CLEAR_GAIN).float()
    doubt = torch.nn.functional.binary_cross_entropy_with_logits(
        votes.mean(1), is_clear, reduction="none"
    )
    loss = (HARM - 1) * (-gain).relu() - gain - BY_BAND * by_band + EXCESS * excess
    # A short stretch is a small part of a recording.
    weight = (examples["seconds"] / 6).clamp(max=1).sqrt()
    return weight * (loss + 0.01 * stray + 0.5 * doubt), gain


def summary(net: ConvNet, groups: list[Examples]) -> str:
    judged = [judge(net, {name: values[:2000] for name, values in g.items()}) for g in groups]
    loss, gain = (torch.cat(parts) for parts in zip(*judged, strict=True))
    harmed = (gain < -0.5).float().mean()
    return f"loss {loss.mean():.3f}, gain {gain.mean():.2f} dB, harmed {harmed:.1%}"


def main(folder: Path, steps: int) -> None:
    torch.manual_seed(1)
    torch.set_num_threads(1)
    training, validation = load(folder, "training"), load(folder, "validation")
    sizes = torch.tensor([len(group["truth"]) for group in training], dtype=torch.float)
    net = ConvNet(FEATURES, WIDTH, [5, 3], DILATIONS, sees_whole=True)

    def half_batch() -> Tensor:
        group = training[int(torch.multinomial(sizes, 1))]
        rows = torch.randint(len(group["truth"]), (BATCH // 2,))
        return judge(net, {name: values[rows] for name, values in group.items()})[0].mean()

    def loss() -> Tensor:
        return (half_batch() + half_batch()) / 2

    def report() -> str:
        return f"training: {summary(net, training)}; validation: {summary(net, validation)}"

    train(net, loss, steps, folder / "noise.checkpoint", report, LARGEST_GRADIENT)
    features = validation[0]["features"][0, :40].float()
    net.save(ROOT / "src/survey/noise/network.bin", VERSION, features)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), int(sys.argv[2]))
