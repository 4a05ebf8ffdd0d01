"""Muon, by Jordan and others (2024): momentum, whose step on a matrix is made nearly orthogonal."""

from collections import defaultdict
from collections.abc import Iterable

import torch
from torch import Tensor

MOMENTUM, DECAY = 0.95, 0.05
# The authors' quintic, five rounds of which bring every singular value near 1.
QUINTIC, ROUNDS = (3.4445, -4.775, 2.0315), 5


def orthogonal(matrices: Tensor) -> Tensor:
    x, (a, b, c) = matrices / (matrices.norm(dim=(1, 2), keepdim=True) + 1e-9), QUINTIC
    for _ in range(ROUNDS):
        gram = x @ x.mT
        x = a * x + (b * gram + c * gram @ gram) @ x
    return x


class Muon(torch.optim.Optimizer):
    """PyTorch's own takes one matrix at a time in bfloat16, which is slow on a processor."""

    def __init__(self, matrices: Iterable[Tensor]) -> None:
        by_shape = defaultdict(list)
        for matrix in matrices:
            by_shape[matrix.shape].append(matrix)
        super().__init__([{"params": alike} for alike in by_shape.values()], {"lr": 0.0})

    @torch.no_grad()
    def step(self, closure: None = None) -> None:
        for group in self.param_groups:
            gradients = torch.stack([matrix.grad for matrix in group["params"]])
            mean = self.state[group["params"][0]].setdefault("mean", torch.zeros_like(gradients))
            mean.lerp_(gradients, 1 - MOMENTUM)
            # This size makes the steps as long as AdamW's, so that both take one learning rate.
            size = 0.2 * max(gradients.shape[1:]) ** 0.5
            steps = size * orthogonal(gradients.lerp(mean, MOMENTUM))
            for matrix, step in zip(group["params"], steps, strict=True):
                matrix -= group["lr"] * (step + DECAY * matrix)
