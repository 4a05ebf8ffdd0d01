#!/usr/bin/env python3
"""Trains the tone net on the examples in a folder, and writes src/survey/tones/network.bin.

    scripts/training/tones.py FOLDER STEPS

A mistake costs more the louder the tone is, and a lost note costs more than a hum that stays.
"""

import sys
from pathlib import Path

import torch
from features import ROOT
from network import ConvNet, Examples, batch, load, train
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits

# As in src/survey/tones/features.rs.
FEATURES = 49
VERSION, WIDTH, DILATIONS, BATCH = 1, 24, [1, 1], 48
# Removing a wanted tone costs this many times what leaving noise of the same level does.
HARM = 4
# A mistake's cost doubles as the tone grows by this many dB.
DOUBLING = 20
# The noise that is added to the features, against learning the examples by heart.
JITTER = 0.4


def losses(net: ConvNet, examples: Examples, jitter: float = 0) -> Tensor:
    features, labels = examples["features"], examples["labels"]
    odds = net(features + jitter * torch.randn_like(features))[..., 0]
    costs = torch.where(labels == 0, HARM, labels.clamp(min=0))
    costs = costs * 2 ** ((examples["levels"] + DOUBLING) / DOUBLING)
    return binary_cross_entropy_with_logits(odds, labels.clamp(min=0), costs, reduction="none")


def summary(net: ConvNet, groups: list[Examples]) -> str:
    is_sure = torch.cat([(net(group["features"]) > 0).flatten() for group in groups]).float()
    labels = torch.cat([group["labels"].flatten() for group in groups])
    loss = torch.cat([losses(net, group).flatten() for group in groups]).mean()
    noise, wanted = (is_sure[labels == label] for label in (1, 0))
    return (
        f"loss {loss:.3f}, sure of {noise.mean():.1%} of {len(noise)} noises"
        f" and {wanted.mean():.1%} of {len(wanted)} wanted tones"
    )


def main(folder: Path, steps: int) -> None:
    torch.manual_seed(1)
    torch.set_num_threads(1)
    training, validation = load(folder, "tones-training"), load(folder, "tones-validation")
    net = ConvNet(FEATURES, WIDTH, [3], DILATIONS, sees_whole=True)

    def loss() -> Tensor:
        each = [losses(net, batch(training, BATCH), JITTER).sum(1).mean() for _ in range(3)]
        return torch.stack(each).mean()

    def report() -> str:
        return f"training: {summary(net, training)}; validation: {summary(net, validation)}"

    train(net, loss, steps, folder / "tones.checkpoint", report, largest_gradient=5)
    features = next(it["features"][0] for it in validation if it["features"].shape[1] == 3)
    net.save(ROOT / "src/survey/tones/network.bin", VERSION, features)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), int(sys.argv[2]))
