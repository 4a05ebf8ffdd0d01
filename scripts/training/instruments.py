"""Solo instruments, choirs, drum rolls and applause, played at random on a General MIDI font."""

import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import soundfile as sf

RATE, TICKS_A_SECOND = 44100, 960
DRUM_CHANNEL, TIMPANI, APPLAUSE = 9, 47, 126
CHOIRS = [52, 53, 54, 85]
# The programs from 120 on are effects, such as the sea and a helicopter, which are noises.
PROGRAMS = [*range(120)] * 3 + CHOIRS * 8 + [TIMPANI] * 6 + [APPLAUSE] * 24
# Snares, toms, hi-hats, cymbals, a tambourine and shakers.
ROLLED = [38, 38, 40, 40, 45, 42, 46, 49, 51, 57, 59, 54, 69, 70]
DRUM_SOLOS = 110
# The silence after each performance, in which it dies away.
REST_SECONDS = 2

# A time in seconds, and the bytes of a MIDI message.
Event = tuple[float, list[int]]


def note(channel: int, key: int, start: float, seconds: float, force: float) -> list[Event]:
    velocity = int(np.clip(force, 10, 127))
    return [(start, [0x90 + channel, key, velocity]), (start + seconds, [0x80 + channel, key, 0])]


def tune(program: int, seconds: int, random: np.random.Generator) -> list[Event]:
    events: list[Event] = [(0, [0xC0, program])]
    pace, voices = 2 ** random.uniform(-3, 1.5), random.choice([1, 1, 1, 2, 3, 4])
    if program == APPLAUSE:
        pace, voices = random.uniform(2, 6), 1
    elif program == TIMPANI:
        pace, voices = random.uniform(0.05, 0.12), 1
    centre, rests = random.integers(45, 76), random.choice([0, 0.1, 0.3])
    for voice in range(voices):
        time = random.uniform(0, 0.5)
        while time < seconds - 0.1:
            length = min(pace * random.choice([1, 1, 1, 2, 3]), seconds - time)
            key = int(np.clip(centre - 5 * voice + random.integers(-7, 8), 24, 100))
            if random.uniform() >= rests:
                events += note(0, key, time, 0.98 * length, random.normal(85, 15))
            time += length
    return events


def drum_solo(seconds: int, random: np.random.Generator) -> list[Event]:
    events, time = [], random.uniform(0, 1)
    while time < seconds - 0.2:
        key, gap = int(random.choice(ROLLED)), 1 / random.choice([4, 8, 14, 20, 28])
        starts = np.arange(time, min(time + random.uniform(1, 8), seconds - 0.1), gap)
        forces = np.linspace(random.uniform(35, 115), random.uniform(35, 115), len(starts))
        for start, force in zip(starts, forces, strict=True):
            start += random.uniform(0, 0.008)
            events += note(DRUM_CHANNEL, key, start, gap / 2, random.normal(force, 6))
        time = starts[-1] + random.choice([gap, random.uniform(0.2, 1.5)])
    return events


def midi_file(events: list[Event]) -> bytes:
    track, now = bytearray(), 0
    for time, message in sorted(events, key=lambda event: event[0]):
        delta = round(time * TICKS_A_SECOND) - now
        now += delta
        track += bytes([0x80 | delta >> 14, 0x80 | delta >> 7 & 127, delta & 127, *message])
    track += b"\0\xff\x2f\0"
    # At the default tempo a beat is half a second.
    header = b"MThd\0\0\0\6\0\0\0\1" + (TICKS_A_SECOND // 2).to_bytes(2)
    return header + b"MTrk" + len(track).to_bytes(4) + track


def performances(
    font: Path, seconds: int, random: np.random.Generator
) -> Iterator[tuple[str, np.ndarray, int]]:
    """Yields a name, the samples and their rate."""
    pieces = [(f"program{p}", tune(p, seconds, random)) for p in PROGRAMS]
    pieces += [("drums", drum_solo(seconds, random)) for _ in range(DRUM_SOLOS)]
    pitch = seconds + REST_SECONDS
    events = [(i * pitch + time, m) for i, (_, piece) in enumerate(pieces) for time, m in piece]
    with tempfile.TemporaryDirectory() as scratch:
        score, sound = Path(scratch, "all.mid"), Path(scratch, "all.w64")
        score.write_bytes(midi_file(events))
        options = ["-niq", "-C0", "-O", "float", "-T", "w64", "-r", str(RATE), "-F", str(sound)]
        subprocess.run(["fluidsynth", *options, font, score], check=True)
        for index, (name, _) in enumerate(pieces):
            samples = sf.read(sound, seconds * RATE, index * pitch * RATE, dtype="float32")[0]
            yield f"{name}-{index}", samples[:, 0], RATE
