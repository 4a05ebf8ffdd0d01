#!/usr/bin/env python3
"""Trains the echo net on a corpus, and writes src/survey/echo/network.bin.

    scripts/training/echo.py FOLDER CLIPS STEPS

The net says how loud a voice's echo is, and how fast it fades. Each frame has a vote and a weight.
"""

import sys
from pathlib import Path

import numpy as np
import torch
from features import ROOT, Features
from mixtures import Mixer, length_of, under
from network import ConvNet, train
from rooms import in_a_room
from torch import Tensor

# As in src/survey/echo.
FEATURES, SURE = 32, -14
VERSION, WIDTH, DILATIONS, BATCH = 1, 32, [1, 2, 4, 8, 16], 24
SECONDS, FRAMES = 5, 220
# Any echo under this many dB is as good as none, and its decay cannot be heard.
DRY = -24
# The features that tell how well a voice keeps its phase above 420 Hz, and their mean in a dry one.
COHERENCES, DRY_COHERENCE = slice(11, None, 4), -0.4
# To hear an echo too loud costs this many times what the opposite does.
HARM = 1.2

# How often each is drawn.
RATES = {16000: 8, 8000: 16, 22050: 1, 44100: 1, 48000: 1}
VOICES = {"speech": 2, "noisy-speech": 3, "readers": 5}
NOISES = {"steady": 30, "noise": 25, "places": 5, "wavering": 8, "babble": 12, "wind": 12}
NOISES |= {"knocks": 8}


class DryMixer(Mixer):
    """Many voices were recorded in a small room, which the net must not learn to call dry."""

    room_share = 0

    def __init__(self, folders: list[Path], features: Features) -> None:
        super().__init__(folders, seed=1)

        def is_dry(path: Path) -> bool:
            row = features(int(path.suffixes[-2][1:]), np.load(path) / 32768)[0][:FEATURES]
            return bool(row[COHERENCES].mean() < DRY_COHERENCE)

        for kind in VOICES:
            choices = (list(filter(is_dry, sorted(it.glob(f"{kind}/*.npy")))) for it in folders)
            self.clips[kind] = next(clips for clips in choices if clips)


def draw(mixer: Mixer, features: Features) -> tuple[np.ndarray, list[float]]:
    """The features of each frame, and the echo's level in dB and its decay in doublings."""
    rate = mixer.pick(RATES)
    length, band = length_of(SECONDS, rate), mixer.channel(rate)
    sound, truth = mixer.wanted(mixer.pick(VOICES), length, rate, band), [float(DRY), 0]
    if mixer.chance(0.75):
        # Small rooms are the most common, and are heard from further off for their size.
        decay = 2 ** (3.8 * mixer.between() ** 1.4 - 2.3)
        heard = in_a_room(mixer, sound, rate, decay, mixer.between(-12, 12) + np.log2(decay) * 2)
        sound = under(heard.wanted + heard.echo, 0)
        truth = [max(heard.echo_level(), DRY), np.log2(decay)]
    sound = sound + under(mixer.gaussian(length, rate, band), mixer.between(22, 60))
    if mixer.chance(0.6):
        sound += under(mixer.noise(mixer.pick(NOISES), length, rate, band), mixer.between(0, 32))
    if mixer.chance(0.08):
        mains = mixer.pick({50: 1, 60: 1}) * mixer.between(0.99, 1.01)
        sound += under(mixer.hum(length, rate, mains), mixer.between(10, 35))
    return features(rate, sound)[0].reshape(-1, FEATURES)[:FRAMES], truth


def examples(folder: Path, part: str, count: int) -> tuple[Tensor, Tensor]:
    path = folder / f"echo-{part}-{count}.npz"
    if not path.exists():
        features = Features("echo")
        mixer = DryMixer([folder / part, folder / "training"], features)
        rows, truths = zip(*(draw(mixer, features) for _ in range(count)), strict=True)
        np.savez(path, rows=np.array(rows, np.float16), truths=truths)
    saved = np.load(path)
    return torch.tensor(saved["rows"]), torch.tensor(saved["truths"]).float()


def main(folder: Path, clips: int, steps: int) -> None:
    torch.manual_seed(1)
    torch.set_num_threads(1)
    rows, truths = examples(folder, "training", clips)
    held_rows, held_truths = examples(folder, "validation", 250)
    net = ConvNet(FEATURES, WIDTH, [0.5, 6, 1], DILATIONS, sees_whole=False)

    def vote(seen: Tensor) -> Tensor:
        answers = net(seen)
        return (answers[..., :1].softmax(1) * answers[..., 1:]).sum(1)

    def loss() -> Tensor:
        chosen = torch.randint(len(rows), (BATCH,))
        length = int(torch.randint(FRAMES // 2, FRAMES + 1, ()))
        first = int(torch.randint(FRAMES - length + 1, ()))
        seen, truth = rows[chosen, first : first + length].float(), truths[chosen]
        # The jitter keeps the net from learning clips by heart.
        heard = vote(seen + 0.1 * torch.randn(BATCH, 1, FEATURES) + 0.05 * torch.randn_like(seen))
        level, decay = (heard - truth).T
        is_dry = truth[:, 0] <= DRY
        for_level = HARM * level.relu() + (-level).relu() * torch.where(is_dry, 0.2, 1)
        return (for_level / 5 + decay.abs() * ((truth[:, 0] - DRY) / 10).clamp(0, 1)).mean()

    def report() -> str:
        (level, decay), (true_level, true_decay) = vote(held_rows.float()).T, held_truths.T
        loud, faint = true_level > SURE + 3, true_level < SURE - 6
        found, harmed = ((level[part] > SURE).float().mean() for part in (loud, faint))
        errors = ((level - true_level)[loud].abs(), (decay - true_decay)[loud].abs())
        return (
            f"removed: {found:.1%} of loud echoes, {harmed:.1%} of faint ones or none. "
            f"Median errors: {errors[0].median():.1f} dB, {2 ** errors[1].median() - 1:.0%} of the decay"
        )

    train(net, loss, steps, folder / "echo.checkpoint", report, largest_gradient=2)
    net.save(ROOT / "src/survey/echo/network.bin", VERSION, held_rows[0, :60].float())


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))
