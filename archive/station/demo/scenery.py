"""Simple landscapes for the demo's clips. Each follows from a number, so every demo looks alike."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

WIDTH, HEIGHT = 320, 180
PICTURES_A_SECOND = 5
# The camera pans across a landscape that is this much wider than the picture.
_PAN = 100

Colour = tuple[int, int, int]
# The top of the sky, the horizon, the sun, the land and the water: at dawn, noon, dusk and so on.
_LIGHTS: list[tuple[Colour, ...]] = [
    ((120, 150, 200), (250, 215, 180), (255, 240, 200), (70, 95, 110), (150, 170, 195)),
    ((70, 140, 220), (200, 228, 245), (255, 255, 235), (50, 115, 65), (60, 130, 175)),
    ((75, 60, 120), (250, 140, 70), (255, 215, 120), (55, 40, 65), (170, 95, 80)),
    ((130, 185, 225), (240, 235, 205), (255, 250, 220), (190, 150, 50), (205, 175, 75)),
    ((10, 18, 50), (45, 65, 115), (235, 238, 250), (12, 20, 38), (25, 42, 85)),
    ((150, 165, 175), (225, 230, 228), (240, 242, 238), (85, 120, 105), (140, 165, 160)),
    ((60, 150, 200), (215, 240, 235), (255, 252, 225), (120, 90, 75), (45, 140, 140)),
]


def pan_across(number: int, seconds: int) -> Iterator[bytes]:
    """Yield the pictures of one shot, as RGB, ``PICTURES_A_SECOND`` for each second."""
    landscape = _landscape(number)
    for left in np.linspace(0, _PAN, seconds * PICTURES_A_SECOND).astype(int):
        yield landscape[:, left : left + WIDTH].tobytes()


def _landscape(number: int) -> NDArray[np.uint8]:
    chance = np.random.default_rng(number)
    top, horizon, sun, land, water = map(np.array, _LIGHTS[number % len(_LIGHTS)])
    y, x = np.mgrid[0:HEIGHT, 0 : WIDTH + _PAN]
    shore = int(HEIGHT * chance.uniform(0.62, 0.78))

    down = np.clip(y / shore, 0, 1)[..., None]
    picture = top * (1 - down) + horizon * down
    sun_x, sun_y = chance.uniform(_PAN, WIDTH), chance.uniform(25, 60)
    picture[np.hypot(x - sun_x, y - sun_y) < 14] = sun
    # Three ranges of hills, of which the farther fade into the horizon.
    for height, nearness in ((55, 0.35), (36, 0.65), (16, 1.0)):
        waves = [np.sin(x / chance.uniform(15, 70) + chance.uniform(0, 6)) for _wave in range(3)]
        picture[y > shore - height - 7 * sum(waves)] = land * nearness + horizon * (1 - nearness)
    if number % 3 == 0:
        _draw_town(picture, shore, land * 0.7, chance)

    ripples = 1 + 0.06 * np.sin(y * 1.3 + 2 * np.sin(x / 17))
    picture[shore:] = (water * ripples[..., None])[shore:]
    _draw_boat(picture, int(chance.uniform(_PAN, WIDTH - 50)), shore + 18, land * 0.5)
    return np.clip(picture, 0, 255).astype(np.uint8)


def _draw_town(
    picture: NDArray[np.float64],
    shore: int,
    colour: NDArray[np.float64],
    chance: np.random.Generator,
) -> None:
    for left in range(60, WIDTH, 22):
        roof = shore - int(chance.uniform(18, 65))
        picture[roof:shore, left : left + 18] = colour
        picture[roof + 4 : shore - 4 : 7, left + 3 : left + 16 : 4] = (255, 235, 170)


def _draw_boat(
    picture: NDArray[np.float64], left: int, waterline: int, colour: NDArray[np.float64]
) -> None:
    for row in range(6):
        picture[waterline - row, left - 2 * row : left + 34 + 2 * row] = colour
    picture[waterline - 14 : waterline - 5, left + 8 : left + 26] = colour
