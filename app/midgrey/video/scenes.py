"""Drawn scenes for the demonstration, each hard on a coder in a different way."""

from collections.abc import Callable
from math import cos, pi, sin

import cv2
import numpy as np

from midgrey.video.formats import Plane

WIDTH, HEIGHT = 768, 432
Scene = Callable[[float], Plane]
"""From seconds to rows of 8-bit RGB."""
Colour = tuple[int, int, int]
_FINE = 4
"""Bits of sub-pixel position, so that slow movement is smooth."""


def blossom() -> Scene:
    """Saturated flowers that turn and drift every way."""
    rng = np.random.default_rng(1)
    ground = _gradient([(6, 52, 62), (14, 104, 84), (64, 140, 70)]) + 14 * _clouds(rng, 5)[:, :WIDTH, None]
    palette = [
        (255, 92, 120),
        (255, 190, 60),
        (250, 250, 240),
        (190, 120, 255),
        (255, 130, 70),
        (110, 190, 255),
    ]
    flowers = sorted(rng.random((110, 5)).tolist())

    def draw(time: float) -> Plane:
        picture = _bytes(ground)
        for index, (size, x, y, turn, drift) in enumerate(flowers):
            radius, petals, colour = 9 + 40 * size**3, 5 + index % 4, palette[index % len(palette)]
            x = (x * (WIDTH + 120) + time * (15 + 60 * size)) % (WIDTH + 120) - 60
            y = y * HEIGHT + 22 * sin(time * (0.5 + drift) + 9 * turn)
            angles = np.linspace(0, 2 * pi, 120)
            for share, light in ((1.0, 0.72), (0.84, 1.0)):
                reach = share * radius * (0.38 + 0.62 * np.abs(np.sin(petals * angles / 2)) ** 0.7)
                turned = angles + time * (2 * turn - 1) * 1.5
                outline = np.column_stack([x + reach * np.cos(turned), y + reach * np.sin(turned)])
                _fill(picture, outline, [light * each for each in colour])
            _disc(picture, x, y, radius / 4, (120, 62, 20) if index % 2 else (255, 214, 70))
        return picture

    return draw


def city() -> Scene:
    """A fast pan over fine, bright detail, with text that scrolls the other way."""
    rng = np.random.default_rng(2)
    sky = _bytes(_gradient([(10, 12, 44), (48, 36, 104), (214, 96, 112)]))
    for x, y, size in rng.random((140, 3)):
        _disc(sky, x * WIDTH, y * HEIGHT * 0.55, 0.3 + 0.7 * size, (225, 225, 255))
    _disc(sky, 620, 76, 30, (250, 244, 220))
    rows = [
        _skyline(rng, tall, wall)
        for tall, wall in ((290, (58, 44, 100)), (220, (32, 28, 68)), (140, (14, 14, 36)))
    ]

    def draw(time: float) -> Plane:
        picture = sky.copy()
        for depth, row in enumerate(rows, 1):
            view = np.roll(row, -round(25 * time) * depth, axis=1)[:, :WIDTH]
            np.copyto(picture, view[..., :3], where=view[..., 3:] > 0)
        picture[-30:] = (170, 30, 60)
        news = "MIDGREY  *  HOW GOOD DOES THIS PICTURE LOOK?  *  " * 6
        place = round(100 * time) % 1500 - 1500, HEIGHT - 9
        cv2.putText(picture, news, place, cv2.FONT_HERSHEY_DUPLEX, 0.6, (255, 255, 255), 1, cv2.LINE_AA)
        return picture

    return draw


def sunset() -> Scene:
    """Smooth gradients, which show banding and blocks, over rippling water."""
    rng, horizon = np.random.default_rng(3), 260
    sky = cv2.resize(
        _gradient([(34, 48, 110), (178, 92, 140), (255, 148, 92), (255, 214, 130)]), (WIDTH, horizon)
    )
    rows, columns = np.mgrid[:horizon, :WIDTH].astype(np.float32)
    sky += np.exp(-np.hypot(columns - 470, rows - 170) / 90)[..., None] * (70, 70, 40)
    clouds, ridges = np.clip(_clouds(rng, 60), 0, None)[:horizon], [_clouds(rng, 90)[0] for _ in range(3)]
    depth, across = np.mgrid[: HEIGHT - horizon, :WIDTH].astype(np.float32)

    def draw(time: float) -> Plane:
        land = _bytes(sky + np.roll(clouds, -round(25 * time), axis=1)[:, :WIDTH, None] * (26, 10, 4))
        _disc(land, 470, 170, 30, (255, 244, 206))
        for layer, (ridge, colour) in enumerate(
            zip(ridges, ((150, 86, 128), (96, 58, 112), (44, 34, 78)), strict=True)
        ):
            xs = np.arange(len(ridge)) - time * 7 * (layer + 1)
            crest = np.column_stack([xs, 196 + 22 * layer - (20 - 4 * layer) * ridge])
            _fill(land, np.vstack([crest, [(xs[-1], horizon), (xs[0], horizon)]]), colour)
        wave = np.sin(900 / (depth + 22) * 2.2 - 4 * time + 1.4 * np.sin(across / (14 + depth / 3) + time))
        mirrored = horizon - 1 - 1.2 * depth + wave * (1 + depth / 12)
        water = cv2.remap(
            land, across + wave * depth / 14, mirrored, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REFLECT
        )
        picture = np.vstack([land, _bytes(water * (0.72 + 0.08 * wave)[..., None] + (0, 6, 18))])
        x, y = 150 + 16 * time, 318 + 2 * cos(2 * time)
        _fill(picture, np.array([(x - 34, y), (x + 38, y), (x + 24, y + 11), (x - 26, y + 11)]), (26, 20, 44))
        _fill(picture, np.array([(x, y - 3), (x, y - 84), (x + 36, y - 5)]), (255, 232, 208))
        _fill(picture, np.array([(x - 4, y - 3), (x - 4, y - 68), (x - 30, y - 4)]), (236, 170, 160))
        return picture

    return draw


SCENES = {"blossom": blossom, "city": city, "sunset": sunset}
"""Hardest to code first."""


def _gradient(stops: list[Colour]) -> Plane:
    places = np.linspace(0, len(stops) - 1, HEIGHT)
    column = np.stack(
        [np.interp(places, range(len(stops)), channel) for channel in zip(*stops, strict=True)], axis=-1
    )
    return np.repeat(column[:, None].astype(np.float32), WIDTH, axis=1)


def _clouds(rng: np.random.Generator, size: int) -> Plane:
    """Noise of about unit strength, twice the picture's width, with features of this many pixels and finer."""
    octaves = (
        cv2.resize(
            rng.standard_normal((2 * HEIGHT * n // size + 2, 2 * WIDTH * n // size + 2)),
            (2 * WIDTH, HEIGHT),
            interpolation=cv2.INTER_CUBIC,
        )
        / n
        for n in (1, 2, 4)
    )
    return np.asarray(np.sum(list(octaves), axis=0, dtype=np.float32))


def _skyline(rng: np.random.Generator, tallest: int, wall: Colour) -> Plane:
    row, left = np.zeros((HEIGHT, 2 * WIDTH, 4), np.uint8), 0
    while left < 2 * WIDTH:
        width, top = int(rng.integers(34, 76)), HEIGHT - int(rng.integers(tallest // 2, tallest))
        row[top:, left : left + width] = (*wall, 1)
        for y in range(top + 7, HEIGHT, 9):
            for x in range(left + 5, left + width - 6, 7):
                if rng.random() < 0.45:
                    row[y : y + 4, x : x + 3, :3] = np.array((255, 214, 130)) * rng.uniform(0.5, 1)
        left += width + int(rng.integers(0, 14))
    return row


def _fill(picture: Plane, outline: Plane, colour: Colour | list[float]) -> None:
    cv2.fillPoly(picture, [np.rint(outline * 2**_FINE).astype(np.int32)], colour, cv2.LINE_AA, _FINE)


def _disc(picture: Plane, x: float, y: float, radius: float, colour: Colour) -> None:
    x, y, radius = (round(each * 2**_FINE) for each in (x, y, radius))
    cv2.circle(picture, (x, y), radius, colour, cv2.FILLED, cv2.LINE_AA, _FINE)


def _bytes(levels: Plane) -> Plane:
    return np.clip(levels, 0, 255).astype(np.uint8)
