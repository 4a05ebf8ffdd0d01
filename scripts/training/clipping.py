#!/usr/bin/env python3
"""Trains the clipping net on the examples in a folder, and writes src/survey/damage/mound/network.bin.

scripts/training/clipping.py FOLDER STEPS
"""

import sys
from pathlib import Path

import torch
from features import ROOT
from network import ConvNet, Examples, batch, load, train
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits

VERSION, WIDTH, DILATIONS, BATCH = 1, 12, [1, 2, 4], 96
# Reshaping a wanted sound costs this many times what leaving clipping in does.
HARM = 5
# The noise that is added to the features, against learning the examples by heart.
JITTER = 0.1


def summary(net: ConvNet, examples: Examples) -> str:
    is_found = (net(examples["features"]).mean((1, 2)) > 0).float()
    clipped, others = (is_found[examples["labels"] == label] for label in (1, 0))
    return (
        f"finds {clipped.mean():.1%} of {len(clipped)} clipped sounds"
        f" and {others.mean():.1%} of {len(others)} others"
    )


def main(folder: Path, steps: int) -> None:
    torch.manual_seed(1)
    torch.set_num_threads(1)
    (training,), (validation,) = (
        load(folder, f"clipping-{it}") for it in ("training", "validation")
    )
    net = ConvNet(training["features"].shape[2], WIDTH, [10], DILATIONS, sees_whole=True)

    def loss() -> Tensor:
        drawn = batch([training], BATCH)
        features, labels = drawn["features"], drawn["labels"]
        jitter = torch.randn_like(features) + torch.randn_like(features[:, :1])
        odds = net(features + JITTER * jitter).mean((1, 2))
        return binary_cross_entropy_with_logits(odds, labels, HARM - (HARM - 1) * labels)

    def report() -> str:
        return f"training: {summary(net, training)}; validation: {summary(net, validation)}"

    train(net, loss, steps, folder / "clipping.checkpoint", report, largest_gradient=5)
    net.save(ROOT / "src/survey/damage/mound/network.bin", VERSION, validation["features"][0])


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), int(sys.argv[2]))
