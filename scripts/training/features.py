"""Asks the crate for the features of signals, through examples/training.rs."""

import os
import subprocess
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("DPFS_TRAINING", ROOT / "target/release/examples/training")


class Features:
    def __init__(self, net: str) -> None:
        self.process = subprocess.Popen(
            [PROGRAM, net], stdin=subprocess.PIPE, stdout=subprocess.PIPE, pipesize=1 << 20
        )

    def __call__(self, rate: int, *signals: np.ndarray) -> list[np.ndarray]:
        requests, answers = self.process.stdin, self.process.stdout
        assert requests and answers
        requests.write(np.array([rate, len(signals)], "<u4").tobytes())
        for x in signals:
            requests.write(np.array(len(x), "<u4").tobytes())
            requests.write(np.ascontiguousarray(x, "<f4").data)
        requests.flush()

        def read(count: int, kind: str) -> np.ndarray:
            return np.frombuffer(answers.read(4 * count), kind)

        return [read(int(read(1, "<u4")[0]), "<f4") for _ in range(read(1, "<u4")[0])]
