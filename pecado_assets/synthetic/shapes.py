"""A map of the invented areas: the cells around their centres, bent until they look like land."""

import math
from typing import Any

import numpy as np

from pecado_assets.synthetic.geography import CENTRES, NAMES

_STEP = 0.012
_OPEN_SEA = np.array([-27.0, 50.0])
_DEGREES = np.array([2.0, 1.7])


def area_map() -> dict[str, Any]:
    """GeoJSON (RFC 7946) of an island in the open Atlantic, with each area's `name`."""
    features = [
        {
            "type": "Feature",
            "properties": {"name": name},
            "geometry": {"type": "Polygon", "coordinates": [_outline(index)]},
        }
        for index, name in enumerate(NAMES)
    ]
    return {"type": "FeatureCollection", "features": features}


def _outline(index: int) -> list[list[float]]:
    angles = np.linspace(0, 2 * np.pi, 14, endpoint=False)
    corners = 1.04 * np.column_stack([np.cos(angles), np.sin(angles)])
    for other in np.delete(CENTRES, index, axis=0):
        corners = _nearer_part(corners, CENTRES[index], other)
    # Neighbours cut their common edge at the same points, so they still meet once bent.
    points = np.concatenate(
        [
            np.linspace(start, end, math.ceil(math.dist(start, end) / _STEP), endpoint=False)
            for start, end in zip(corners, np.roll(corners, -1, axis=0), strict=True)
        ]
    )
    ring = (_OPEN_SEA + _DEGREES * _bent(points)).round(4).tolist()
    return [*ring, ring[0]]


def _nearer_part(corners: np.ndarray, centre: np.ndarray, other: np.ndarray) -> np.ndarray:
    """The part of a convex polygon that is nearer to `centre` than to `other`."""
    beyond = (corners - (centre + other) / 2) @ (other - centre)
    kept = []
    for this in range(len(corners)):
        following = (this + 1) % len(corners)
        if beyond[this] <= 0:
            kept.append(corners[this])
        if beyond[this] * beyond[following] < 0:
            along = beyond[this] / (beyond[this] - beyond[following])
            kept.append(corners[this] + along * (corners[following] - corners[this]))
    return np.array(kept)


def _bent(points: np.ndarray) -> np.ndarray:
    """Wavy shears, from coarse to fine. Each can be undone, so no two areas come to overlap."""
    for turn, frequency in enumerate(np.geomspace(2.6, 95, 16)):
        angle = 2.4 * turn
        along = np.array([np.cos(angle), np.sin(angle)])
        across = np.array([-along[1], along[0]])
        wave = np.sin(frequency * (points @ across) + turn**2)
        points = points + np.outer(0.36 / frequency * wave, along)
    return points
