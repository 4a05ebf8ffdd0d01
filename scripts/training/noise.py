#!/usr/bin/env python3
"""Trains the noise net on the examples in a folder, and writes src/survey/noise/network.bin.

    scripts/training/noise.py FOLDER STEPS [refine]

The loss is the error that the net's answer would leave, not its distance from the true noise. So it
learns by itself to say less where music could be mistaken for noise. With `refine`, it goes on
gently from the present weights, which is a quick way to learn from new examples.
"""

import sys
from pathlib import Path

import torch
from features import ROOT
from network import ConvNet, Examples, batch, load, train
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
# The noise that is added to the features, against learning those examples by heart.
JITTER = 0.03


def judge(net: ConvNet, examples: Examples, jitter: float = 0) -> tuple[Tensor, Tensor]:
    """Each example's loss, and its gain in dB."""
    features = examples["features"].float()
    answer, votes = net(features + jitter * torch.randn_like(features)).unbind(2)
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


def main(folder: Path, steps: int, is_refined: bool) -> None:
    torch.manual_seed(1)
    torch.set_num_threads(1)
    training, validation = load(folder, "noise-training"), load(folder, "noise-validation")
    net = ConvNet(FEATURES, WIDTH, [5, 3], DILATIONS, sees_whole=True)
    weights = ROOT / "src/survey/noise/network.bin"
    if is_refined:
        net.restore(weights)

    def loss() -> Tensor:
        halves = [judge(net, batch(training, BATCH // 2), JITTER)[0] for _ in "12"]
        return torch.cat(halves).mean()

    def report() -> str:
        return f"training: {summary(net, training)}; validation: {summary(net, validation)}"

    checkpoint, rate = folder / "noise.checkpoint", 8e-4 if is_refined else 4e-3
    train(net, loss, steps, checkpoint, report, LARGEST_GRADIENT, has_muon=True, learning_rate=rate)
    features = validation[0]["features"][0, :40].float()
    net.save(weights, VERSION, features)


if __name__ == "__main__":
    if len(sys.argv) < 3 or sys.argv[3:] not in ([], ["refine"]):
        sys.exit(__doc__)
    main(Path(sys.argv[1]), int(sys.argv[2]), len(sys.argv) > 3)
