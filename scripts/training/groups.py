"""Stores examples in groups of one length, such as a number of bands, so that a batch needs no padding."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

import numpy as np

Example = dict[str, np.ndarray]


def save(path: Path, examples: Iterable[Example]) -> None:
    """An example's length is that of its `features`."""
    groups = defaultdict(list)
    for example in examples:
        for name, value in example.items():
            groups[f"{len(example['features'])} {name}"].append(value)
    arrays = {name: np.stack(values) for name, values in groups.items()}
    np.savez(path, allow_pickle=False, **arrays)


def load(folder: Path, stem: str) -> list[Example]:
    """The groups of all the files STEM-SEED.npz, each with its examples stacked."""
    groups: dict[str, dict[str, list[np.ndarray]]] = defaultdict(lambda: defaultdict(list))
    for path in sorted(folder.glob(f"{stem}-*.npz")):
        for key, values in np.load(path).items():
            length, name = key.split()
            groups[length][name].append(values)
    return [
        {name: np.concatenate(parts) for name, parts in group.items()} for group in groups.values()
    ]
