#!/usr/bin/env python3
"""Gives clean music that no net was trained on to a command, and tells how much of it was changed.

    scripts/training/unharmed.py FOLDER DPFS

FOLDER is that of corpus.py. The excerpts are centred first, since to remove an offset is no harm.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile as sf

EXCERPTS, SECONDS, SEED = 200, 10, 7
# An excerpt that comes back under this SNR, in dB, is harmed.
HARMED = 35


def snr(path: Path, dpfs: str) -> float:
    rate = int(path.suffixes[-2][1:])
    clean = np.load(path)[: SECONDS * rate] / 40000
    clean -= clean.mean()
    with tempfile.TemporaryDirectory() as scratch:
        source, target = f"{scratch}/in.wav", f"{scratch}/out.wav"
        sf.write(source, clean, rate, subtype="DOUBLE")
        subprocess.run([dpfs, "denoise", source, target], check=True, capture_output=True)
        error = np.linalg.norm(sf.read(target)[0] - clean) / np.linalg.norm(clean)
    return float(-20 * np.log10(error + 1e-10))


def main(folder: Path, dpfs: str) -> None:
    clips = sorted((folder / "validation/music").iterdir())
    chosen = np.random.default_rng(SEED).choice(len(clips), EXCERPTS, replace=False)
    snrs = np.array([snr(clips[index], dpfs) for index in chosen])
    for index, value in zip(chosen[snrs < HARMED], snrs[snrs < HARMED], strict=True):
        print(f"{clips[index].name:36}{value:6.1f}")
    print(f"{np.mean(snrs < HARMED):.1%} under {HARMED} dB, {np.mean(snrs > 100):.1%} unchanged")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2])
