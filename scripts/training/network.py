"""The twin of src/net/convolutional.rs, and the loop that trains it."""

from collections.abc import Callable
from pathlib import Path

import groups
import numpy as np
import torch
from muon import Muon
from torch import Tensor, nn
from torch.nn import functional

# A stored weight is a whole number up to this, times its output's scale. Six bits compress to two
# thirds of what eight do, which the page's download notices.
LARGEST_STEP = 31
# The last steps of training see the weights as they will be stored.
ROUNDED_SHARE = 0.15
CHECKPOINT_STEPS = 2000

Examples = dict[str, Tensor]


class Layer(nn.Linear):
    is_rounded = False

    def steps(self) -> tuple[Tensor, Tensor]:
        """The whole numbers, and their scales."""
        weight = self.weight.detach()
        scales = weight.abs().amax(1, keepdim=True).clamp(min=1e-9) / LARGEST_STEP
        return (weight / scales).round(), scales

    def forward(self, x: Tensor) -> Tensor:
        weight: Tensor = self.weight
        if self.is_rounded:
            weight = weight + (torch.mul(*self.steps()) - weight.detach())
        return functional.linear(x, weight, self.bias)


class Block(nn.Module):
    def __init__(self, width: int, dilation: int, sees_whole: bool) -> None:
        super().__init__()
        self.dilation = dilation
        self.near = Layer(3 * width, width)
        self.whole = Layer(width, width) if sees_whole else None
        self.back = Layer(width, width)

    def forward(self, hidden: Tensor) -> Tensor:
        active, d = hidden.relu(), self.dilation
        padded = functional.pad(active, (0, 0, d, d))
        middle = self.near(torch.cat([padded[:, : -2 * d], active, padded[:, 2 * d :]], 2))
        if self.whole:
            middle = middle + self.whole(active.mean(1, keepdim=True))
        return hidden + self.back(middle.relu())


class ConvNet(nn.Module):
    """Examples by places by features in, and by outputs out."""

    def __init__(
        self, inputs: int, width: int, scales: list[float], dilations: list[int], sees_whole: bool
    ) -> None:
        """Each output is multiplied by its number in `scales`, so that the weights stay near 1."""
        super().__init__()
        self.entry = Layer(inputs, width)
        self.blocks = nn.Sequential(*(Block(width, d, sees_whole) for d in dilations))
        self.exit = Layer(width, len(scales))
        self.scales = torch.tensor(scales)
        self.shape = [inputs, width, len(scales), sees_whole, len(dilations), *dilations]

    def forward(self, features: Tensor) -> Tensor:
        return self.exit(self.blocks(self.entry(features))) * self.scales

    def layers(self) -> list[Layer]:
        return [module for module in self.modules() if isinstance(module, Layer)]

    def restore(self, path: Path) -> None:
        """Takes the weights that `save` has written for a net of this shape."""
        data, place = path.read_bytes(), 1 + len(self.shape)
        for layer in self.layers():
            outputs, inputs = layer.weight.shape
            floats = torch.tensor(np.frombuffer(data, "<f4", 2 * outputs, place)).view(2, outputs)
            steps = torch.tensor(np.frombuffer(data, "i1", inputs * outputs, place + 8 * outputs))
            scales, layer.bias.data = floats / (self.scales if layer is self.exit else 1)
            layer.weight.data = (steps.view(inputs, outputs) * scales).T.contiguous()
            place += (8 + inputs) * outputs

    def save(self, path: Path, version: int, features: Tensor) -> None:
        """Also writes one example's `features` and answers, to which a test holds the crate."""
        data = bytes([version, *self.shape])
        for layer in self.layers():
            layer.is_rounded = True
            (steps, scales), factor = layer.steps(), self.scales if layer is self.exit else 1
            floats = torch.cat([scales[:, 0] * factor, layer.bias.detach() * factor])
            data += (
                floats.numpy().astype("<f4").tobytes() + steps.T.to(torch.int8).numpy().tobytes()
            )
        path.write_bytes(data)
        answers = self(features[None]).detach()
        check = np.r_[features.numpy().ravel(), answers.numpy().ravel()]
        path.with_suffix(".check").write_bytes(check.astype("<f4").tobytes())


def load(folder: Path, stem: str) -> list[Examples]:
    loaded = groups.load(folder, stem)
    return [{name: torch.from_numpy(values) for name, values in it.items()} for it in loaded]


def batch(examples: list[Examples], size: int) -> Examples:
    """From one group, so that every example of all the groups is as likely as any other."""
    sizes = torch.tensor([len(group["features"]) for group in examples], dtype=torch.float)
    group = examples[int(torch.multinomial(sizes, 1))]
    rows = torch.randint(len(group["features"]), (size,))
    return {name: values[rows] for name, values in group.items()}


def train(
    net: ConvNet,
    loss: Callable[[], Tensor],
    steps: int,
    checkpoint: Path,
    report: Callable[[], str],
    largest_gradient: float,
    has_muon: bool = False,
    learning_rate: float = 4e-3,
) -> None:
    """One cycle of AdamW, or of Muon for the blocks' weights. It goes on from `checkpoint`, which it
    deletes at the end."""
    matrices = [it for it in net.blocks.parameters() if has_muon and it.ndim == 2]
    rest = [it for it in net.parameters() if all(it is not matrix for matrix in matrices)]
    adam = torch.optim.AdamW(rest, betas=(0.9, 0.98), weight_decay=0.05, fused=True)
    optimisers = [adam, Muon(matrices)] if has_muon else [adam]
    first = 0
    if checkpoint.exists():
        first, weights, moments, random = torch.load(checkpoint)
        net.load_state_dict(weights)
        for optimiser, own in zip(optimisers, moments, strict=True):
            optimiser.load_state_dict(own)
        torch.set_rng_state(random)
    for step in range(first + 1, steps + 1):
        for layer in net.layers():
            layer.is_rounded = step > (1 - ROUNDED_SHARE) * steps
        net.zero_grad()
        loss().backward()
        nn.utils.clip_grad_norm_(net.parameters(), largest_gradient)
        for optimiser in optimisers:
            for group in optimiser.param_groups:
                group["lr"] = learning_rate * min(step / 300, 1 - step / (steps + 1))
            optimiser.step()
        if step % CHECKPOINT_STEPS == 0 or step == steps:
            moments = [optimiser.state_dict() for optimiser in optimisers]
            torch.save((step, net.state_dict(), moments, torch.get_rng_state()), checkpoint)
            with torch.no_grad():
                print(step, report(), flush=True)
    checkpoint.unlink()
