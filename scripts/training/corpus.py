#!/usr/bin/env python3
"""Fetches Debian's sounds, and cuts them into the clips from which training examples are drawn.

    scripts/training/corpus.py FOLDER NOISES

NOISES is a folder of recorded noises. Needs apt-get, dpkg and fluidsynth. Each clip is saved as
FOLDER/{training,validation}/KIND/NAME.RATE.npy, in mono and 16 bits. No song, speaker or noise is
in both parts.
"""

import re
import subprocess
import sys
import tempfile
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import soundfile as sf
import synthetic
from instruments import performances
from scipy import signal

Signal = np.ndarray
SECONDS, SPEECH_RATE = 12, 44100

MUSIC = {
    "training": [
        "asc-music",
        "btanks-data",
        "colobot-common-sounds",
        "drascula-music",
        "extremetuxracer-data",
        "fillets-ng-data",
        "flare-game",
        "freedroidrpg-data",
        "fretsonfire-songs-muldjord",
        "fretsonfire-songs-sectoid",
        "hyperrogue-music",
        "lincity-ng-data",
        "planetblupi-music-ogg",
        "singularity-music",
        "starfighter-data",
        "supertux-data",
        "warmux-data",
        "warzone2100-music",
        "wesnoth-1.16-music",
        "xmoto-data",
    ],
    "validation": ["hedgewars-data", "nexuiz-music", "supertuxkart-data", "ufoai-music"],
}
VOICES = [
    "fillets-ng-data-cs",
    "fillets-ng-data-nl",
    "klettres-data",
    "ktuberling-data",
    "tuxpaint-stamps-default",
]
# Fluent speech of no great quality, which only the speech net learns from: the files of each package,
# and the number of clips to make of them.
READERS = {
    "asterisk-prompt-es-co": (r"\.gsm", 25),
    "asterisk-prompt-fr-armelle": (r"\.gsm", 25),
    "codec2-examples": (r"wav/(all|ve9qrp|vk5qi|hts|morig|forig|big_dog)|speech_orig_16k", 40),
    "festvox-ru": (r"/wav/", 40),
    "pocketsphinx-testdata": (r"librivox|cards", 15),
}
SOUND_FONT = "fluid-soundfont-gm"

# Songs lie in such folders, and last this many seconds at least.
SONG_FOLDERS, SHORTEST_SONG = r"(?i)music|songs|tunes|drascula/audio|cdtracks", 25
# The packages have little rock and metal, so every second of these is taken.
BANDS = "fretsonfire"
CLIPS_A_SONG = {"training": 20, "validation": 8}
# A clip is the left channel of a song, its middle, or its side, which is mostly reverberation.
PANS = {"training": [0, 0, 0, 0, 1, 1, -1], "validation": [0]}
# LinCity's sounds of places, which are noises. Its crowds cheer, which is wanted.
PLACES = r"Trafic(High[23]|Low)|Market(Med|Low)|Water[2-5]|Industry|Mill|Fire\d|PowerCoal"
# A speaker is clean if the quiet moments of most utterances are this many dB under the loud ones.
CLEAN_SPEAKER = 42
# One speaker or noise in this many is held out.
HELD_OUT = 8


def unpack(packages: Path, name: str) -> None:
    if not (packages / name).exists():
        with tempfile.TemporaryDirectory() as scratch:
            subprocess.run(["apt-get", "download", name], cwd=scratch, check=True)
            subprocess.run(["dpkg", "-x", *Path(scratch).iterdir(), packages / name], check=True)
        for archive in list((packages / name).rglob("*.pk3")):
            if not archive.is_symlink():
                zipfile.ZipFile(archive).extractall(archive.parent)


def sounds(folder: Path) -> list[Path]:
    paths = folder.rglob("*")
    endings = (".ogg", ".opus", ".mp3", ".wav", ".gsm")
    return sorted(path for path in paths if path.suffix in endings and not path.is_symlink())


def read(path: Path, start: int = 0, frames: int = -1, pan: float = 0) -> tuple[Signal, int]:
    """The first channel plus `pan` times the last. No samples if the file cannot be decoded."""
    try:
        if path.suffix == ".gsm":
            bare = {"format": "RAW", "subtype": "GSM610", "samplerate": 8000, "channels": 1}
            return sf.read(path, 8000 * SECONDS, dtype="float32", **bare)
        samples, rate = sf.read(path, frames, start, dtype="float32", always_2d=True)
    except sf.LibsndfileError:
        return np.zeros(0, np.float32), SPEECH_RATE
    return samples[:, 0] + np.float32(pan) * samples[:, -1], rate


def excerpts(package: Path, part: str, random: np.random.Generator) -> Iterator[tuple[Signal, int]]:
    for path in sounds(package):
        if not re.search(SONG_FOLDERS, str(path.relative_to(package))) or path.stem == "guitar":
            continue
        try:
            info = sf.info(path)
        except sf.LibsndfileError:
            continue
        length, most = (
            SECONDS * info.samplerate,
            40 if BANDS in package.name else CLIPS_A_SONG[part],
        )
        if info.duration < SHORTEST_SONG:
            continue
        places = np.arange(info.frames // length) * length
        for start in random.permutation(places)[:most]:
            pan = random.choice(PANS[part])
            x, rate = read(path, start, length, pan)
            # These songs keep their lead guitar in a file of its own.
            if BANDS in package.name:
                guitar = read(path.with_stem("guitar"), start, length, pan)[0][: len(x)]
                x[: len(guitar)] += guitar
            if len(x) == length:
                yield x, rate


def speakers(packages: Path) -> dict[str, list[Path]]:
    found = defaultdict(list)
    for path in (path for name in VOICES for path in sounds(packages / name)):
        if "fillets" in str(path) and (role := re.search(r"-([mv])-", path.name)):
            found[f"fish-{path.parent.name}-{role[1]}"].append(path)
        elif "_desc_" in path.name:
            found["stamps-" + path.stem.split("_desc_")[-1]].append(path)
        elif "ktuberling" in str(path):
            found["potato-" + path.parent.name].append(path)
        elif "klettres" in str(path):
            found["letters-" + path.parent.parent.name].append(path)
    return {name: paths for name, paths in found.items() if len(paths) > 40}


def is_clean(paths: list[Path]) -> bool:
    def depth(path: Path) -> float:
        x, rate = read(path)
        step = rate // 50
        powers = (x[: len(x) // step * step].reshape(-1, step) ** 2).mean(1)
        quiet, loud = np.quantile(powers, [0.05, 0.95]) if len(powers) > 9 else (1, 1)
        return float(10 * np.log10((loud + 1e-12) / (quiet + 1e-12)))

    return bool(np.median([depth(path) for path in paths[:: len(paths) // 20]]) > CLEAN_SPEAKER)


def talk(paths: list[Path], random: np.random.Generator) -> Signal:
    """One speaker's utterances in a row, with pauses between some."""
    parts, halting = [np.zeros(int(SPEECH_RATE * random.uniform(0, 0.7)))], random.uniform(0, 0.5)
    while sum(map(len, parts)) < SECONDS * SPEECH_RATE:
        x, rate = read(paths[random.integers(len(paths))])
        if len(x) < 2000 or x.std() < 1e-4:
            continue
        if len(x) > 2 * SECONDS * rate:
            x = x[random.integers(len(x) - SECONDS * rate) :][: SECONDS * rate]
        loud = np.flatnonzero(abs(x) > 0.03 * abs(x).max())
        x = x[max(0, loud[0] - rate // 30) : loud[-1] + rate // 12]
        x = signal.resample_poly(x, SPEECH_RATE, rate) * 10 ** random.uniform(-0.15, 0.15) / x.std()
        parts.append(x * signal.windows.tukey(len(x), min(1, 2000 / len(x))))
        if random.uniform() < halting + len(x) / SPEECH_RATE / 4:
            parts.append(np.zeros(int(SPEECH_RATE * random.exponential(0.45))))
    return np.concatenate(parts)[: SECONDS * SPEECH_RATE]


def save(folder: Path, kind: str, name: str, x: Signal, rate: int) -> None:
    if len(x) > rate and x.std() > 1e-4:
        (folder / kind).mkdir(parents=True, exist_ok=True)
        samples = np.round(x * (32000 / abs(x).max())).astype(np.int16)
        np.save(folder / kind / f"{name}.{rate}.npy", samples)


def read_aloud(packages: Path, folder: Path) -> None:
    random = np.random.default_rng(3)
    for name, (pattern, count) in READERS.items():
        paths = [path for path in sounds(packages / name) if re.search(pattern, str(path))]
        for index in range(count):
            save(folder, "readers", f"{name}-{index}", talk(paths, random), SPEECH_RATE)


def synthesise(folder: Path) -> None:
    random, talks = np.random.default_rng(2), sorted((folder / "speech").iterdir())
    for play, count in synthetic.INSTRUMENTS.items():
        for index in range(count):
            save(folder, "synthetic", f"{play.__name__}-{index}", play(random), synthetic.RATE)
    for vocode, count in synthetic.VOCODERS.items():
        for index in range(count):
            x = vocode(np.load(talks[random.integers(len(talks))]), random)
            save(folder, vocode.__name__, str(index), x, synthetic.RATE)


def main(folder: Path, noises: Path) -> None:
    packages, random = folder / "packages", np.random.default_rng(1)
    packages.mkdir(parents=True, exist_ok=True)
    for name in [*MUSIC["training"], *MUSIC["validation"], *VOICES, *READERS, SOUND_FONT]:
        unpack(packages, name)

    def part_of(name: str) -> str:
        return "training" if zlib.crc32(name.encode()) % HELD_OUT else "validation"

    places = [path for path in sounds(packages / "lincity-ng-data") if re.search(PLACES, path.name)]
    for path in sounds(noises) + places:
        x, rate = read(path)
        kind = "places" if path in places else "noise"
        save(folder / part_of(path.stem), kind, path.stem, x[len(x) // 20 : -len(x) // 20], rate)
    for speaker, paths in speakers(packages).items():
        # The fish speak whole sentences, and the others single words.
        count = 90 if speaker.startswith("fish") else 8
        kind = "speech" if is_clean(paths) else "noisy-speech"
        for index in range(count):
            part = "training" if speaker.startswith("fish") else part_of(speaker)
            save(folder / part, kind, f"{speaker}-{index}", talk(paths, random), SPEECH_RATE)
    for part, names in MUSIC.items():
        for name in names:
            for index, (x, rate) in enumerate(excerpts(packages / name, part, random)):
                save(folder / part, "music", f"{name}-{index}", x, rate)
    font = next((packages / SOUND_FONT).rglob("FluidR3_GM.sf2"))
    for name, x, rate in performances(font, SECONDS, random):
        save(folder / "training", "instruments", name, x, rate)
    read_aloud(packages, folder / "training")
    synthesise(folder / "training")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
