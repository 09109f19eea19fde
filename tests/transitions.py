"""Generated footage with dissolves, fades and hard cuts, and with what may be mistaken for them."""

from typing import NamedTuple

import numpy as np

from tests.footage import HEIGHT, WIDTH

JOINS = ("dissolve", "cut", "dissolve", "black", "dissolve", "white")
SHOTS = ("still", "pan", "zoom", "light", "actors", "fast pan", "swing", "shake", "focus")
_SIZE = 768


class Join(NamedTuple):
    """How two shots are joined, and the first and last frame that may be taken for the boundary."""

    kind: str
    first: int
    last: int


def joined(seed, shots, joins):
    """Yield the frames of that many shots, and add a ``Join`` to ``joins`` for each two.

    A transition lasts from 6 to 60 frames, and both shots go on moving through it.
    """
    random = np.random.default_rng(seed)
    kinds = [JOINS[number % len(JOINS)] for number in range(shots - 1)]
    lengths = [0 if kind == "cut" else round(6 * 10 ** random.random()) for kind in kinds]
    count = 0
    tail = []
    for number, (head, foot) in enumerate(zip([0, *lengths], [*lengths, 0], strict=True)):
        alone = int(random.integers(30, 60))
        frames = shot(random, random.choice(SHOTS), head, alone, foot)
        if number:
            joins.append(Join(kinds[number - 1], count - 1, count + head + 1))
        for index, old in enumerate(tail):
            frames[index] = mix(kinds[number - 1], old, frames[index], (index + 1) / (head + 1))
        tail = frames[head + alone :]
        for frame in frames[: head + alone]:
            grain = random.integers(-5, 6, (HEIGHT, WIDTH, 1), np.int8)
            yield (frame + grain).clip(0, 255).astype(np.uint8)
        count += head + alone


def mix(kind, old, new, share):
    """Return the frame that lies this share of the way through a transition."""
    if kind == "dissolve":
        return old * (1 - share) + new * share
    strength = abs(2 * share - 1)
    return (old if share < 0.5 else new) * strength + (255 if kind == "white" else 0) * (
        1 - strength
    )


def shot(random, kind, head, alone, foot):
    """Return a shot's frames. A change of light or focus, or a swing, falls where it is alone."""
    scenery = _scenery(random)
    length = head + alone + foot
    event = np.clip((np.arange(length) - head - 5) / random.uniform(8, alone - 10), 0, 1)
    speed = {"pan": random.uniform(0.5, 4), "fast pan": random.uniform(4, 10)}.get(kind, 0)
    lefts = np.arange(length) * speed
    if kind == "swing":
        lefts = 200 * (1 - np.cos(np.pi * event))
    if kind == "shake":
        lefts = random.normal(0, 1.2, length).cumsum()
    zoom = random.choice([-1, 1]) * random.uniform(0.002, 0.01) if kind == "zoom" else 0
    light = random.choice([0.4, 0.6, 1.5])
    actors = random.uniform(0, 1, (3, 6))

    frames = []
    for number, left in enumerate(lefts):
        scale = np.exp(zoom * (number - length / 2))
        blur = abs(left - lefts[max(0, number - 1)]) / 2 if kind == "swing" else 0
        if kind == "focus":
            blur = 14 * np.sin(np.pi * event[number])
        offsets = np.linspace(-blur / 2, blur / 2, 4 if blur > 1 else 1)
        frame = sum(_view(scenery, left + offset, scale) for offset in offsets) / len(offsets)
        if kind == "light":
            frame *= 1 + (light - 1) * event[number]
        for place, height, pace, *colour in actors if kind == "actors" else ():
            edge = int((WIDTH - 40) * (0.5 + 0.5 * np.sin(6 * place + number * pace / 30)))
            frame[int(30 + 70 * height) :, edge : edge + 40] = np.multiply(colour, 200)
        frames.append(frame.clip(0, 255))
    return frames


def _scenery(random):
    """Return a picture that wraps around. It is smooth or rough, and some have hard edges."""
    frequencies = np.hypot(np.fft.fftfreq(_SIZE // 2)[:, None], np.fft.rfftfreq(_SIZE))
    falloff = (frequencies + 0.004) ** -random.uniform(1.2, 2)
    planes = np.fft.irfft2(np.fft.rfft2(random.normal(size=(4, _SIZE // 2, _SIZE))) * falloff)
    planes /= planes.std()
    if random.random() < 0.4:
        planes[0] = planes[0].round()
    light = planes[0] * random.uniform(20, 50) + planes[1:] * random.uniform(5, 18)
    return (light.transpose(1, 2, 0) + random.uniform(70, 170, 3)).astype(np.float32, order="C")


def _view(scenery, left, scale):
    rows = ((np.arange(HEIGHT) - HEIGHT / 2) * scale + left / 6 + _SIZE).astype(int)
    columns = ((np.arange(WIDTH) - WIDTH / 2) * scale + left + _SIZE).astype(int)
    return scenery.take(rows, axis=0, mode="wrap").take(columns, axis=1, mode="wrap")


def tally(joins, starts):
    """Return the joins that no start falls in, and the starts that are false or second finds."""
    missed, false = [], list(starts)
    for join in joins:
        found = [start for start in false if join.first <= start <= join.last]
        if found:
            false.remove(found[0])
        else:
            missed.append(join)
    return missed, false
