"""Simulated rooms, for the echo net. None is measured, so none is in a scoring set."""

from dataclasses import dataclass

import numpy as np
from mixtures import Mixer, Signal, rms
from scipy import fft, signal

# A listener wants the first so many seconds of a room's response, and the rest is echo.
EARLY_SECONDS = 0.05
# The decay has its own time at each of these frequencies, in hertz.
KNOTS = [150, 500, 1500, 4000, 10000]


@dataclass
class Heard:
    wanted: Signal
    echo: Signal
    # The seconds in which the echo falls by 60 dB, in the midrange.
    decay: float

    def echo_level(self) -> float:
        """In dB over the wanted sound."""
        return float(20 * np.log10(rms(self.echo) / rms(self.wanted)))


def response(mixer: Mixer, rate: int, decays: Signal, colour: Signal, delay: float) -> Signal:
    """All but the direct sound, with an energy of 1. It is sparse at first, and soon dense."""
    time = np.arange(fft.next_fast_len(int(rate * min(2, 0.08 + decays.max())), True)) / rate
    share = np.minimum(1, 0.01 + (time / mixer.between(0.02, 0.15)) ** 2)
    echoes = mixer.random.normal(size=len(time)) * (mixer.random.random(len(time)) < share)
    spectrum = fft.rfft(echoes / share**0.5 * (time > delay))
    places = np.log(np.maximum(fft.rfftfreq(len(time), 1 / rate), 1))
    whole = np.zeros(len(time))
    for band, decay, gain in zip(np.eye(len(KNOTS)), decays, colour, strict=True):
        part = fft.irfft(spectrum * np.interp(places, np.log(KNOTS), band), len(time))
        whole += gain * part * 10 ** (-3 * time / decay)
    return (whole / np.linalg.norm(whole)).astype(np.float32)


def ringing(mixer: Mixer, rate: int, decay: float, modes: Signal) -> Signal:
    """The response of a room so small that a few `modes`, in hertz, stand apart. Its energy is 1."""
    time = np.arange(int(rate * (0.08 + decay)), dtype=np.float32) / rate
    phases = np.float32(2 * np.pi) * (modes.astype(np.float32)[:, None] * time + mixer.between())
    sizes = mixer.random.normal(size=len(modes)).astype(np.float32)
    whole = sizes @ np.sin(phases) * 10 ** (-3 * time / decay)
    return whole / np.linalg.norm(whole)


def in_a_room(mixer: Mixer, voice: Signal, rate: int, decay: float, direct: float) -> Heard:
    """`direct` is the direct sound over the room's, in dB. One speaker in three moves about."""
    dullness = mixer.between(0.1, 1) * np.array([0.1, 0, 0, -0.4, -1.1])
    decays = decay * np.exp(dullness + mixer.random.normal(0, [0.25, 0.08, 0.08, 0.1, 0.1]))
    colour, delay = 10 ** mixer.random.normal(0, 0.2, len(KNOTS)), mixer.between(0.002, 0.03)
    # A small, hard room booms.
    colour[2:] *= 10 ** (-mixer.between(0, 1.2) * mixer.chance(0.4) * np.array([0.5, 1, 1.3]))
    places = mixer.pick({1: 8, 2: 2, 4: 2})
    modes = mixer.between(110, mixer.between(350, 1000), mixer.random.integers(10, 60))
    rings = mixer.between(0.5, 3) * mixer.chance(0.4 * (decay < 0.7))
    way, early = np.linspace(0, places - 1, len(voice)), int(EARLY_SECONDS * rate)
    wanted, echo = voice.copy(), np.zeros_like(voice)
    for place in range(places):
        room = response(mixer, rate, decays, colour, delay)
        if rings:
            resonance = ringing(mixer, rate, decay, modes)[: len(room)]
            room[: len(resonance)] += rings * resonance
        room *= 10 ** (-direct / 20) / np.linalg.norm(room)
        source = (voice * np.maximum(1 - abs(way - place), 0)).astype(np.float32)
        wanted += signal.fftconvolve(source, room[:early])[: len(voice)]
        echo[early:] += signal.fftconvolve(source, room[early:])[: len(voice) - early]
    return Heard(wanted, echo, decay)
