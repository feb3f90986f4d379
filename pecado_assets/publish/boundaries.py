"""The user's GeoJSON, as flat outlines that are light enough to go inside the report."""

import json
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pecado_assets.errors import DataError
from pecado_assets.wording import folded, nearest

Ring = NDArray[np.float64]
_GRIDS = (2000, 1400, 1000, 700, 500)
_MOST_POINTS = 200_000
_REMEDY = "Save the boundaries as a GeoJSON FeatureCollection of polygons."


def read_boundaries(
    path: str | Path, areas: Collection[str], name: str | None = None
) -> list[dict[str, Any]]:
    """GeoJSON features on a flat grid, y upward, each with its area as its `id`.

    The property `name`, or else the one that names most of `areas`, is matched to them without
    regard to case or spacing. Coordinates may be degrees or those of a national grid.
    """
    path = Path(path)
    features = _features(path)
    labels = _labels(path, features, areas, name)
    shapes: dict[str, list[list[Ring]]] = {}
    try:
        for label, feature in zip(labels, features, strict=True):
            shapes.setdefault(label, []).extend(_polygons(feature["geometry"]))
        points = np.concatenate([part[0] for parts in shapes.values() for part in parts])
    except (KeyError, IndexError, TypeError, ValueError):
        raise DataError(path, "it has no polygons, or a broken one", _REMEDY) from None
    flat = _flattening(points)
    corner, size = flat(points).min(axis=0), np.ptp(flat(points), axis=0).max() or 1.0
    # Snapping to a grid moves a border alike on both sides, so neighbours still meet.
    for grid in _GRIDS:
        snapped = {
            label: [_snapped([(flat(r) - corner) * grid / size for r in part]) for part in parts]
            for label, parts in shapes.items()
        }
        if sum(len(r) for parts in snapped.values() for p in parts for r in p) <= _MOST_POINTS:
            break
    return [
        {
            "type": "Feature",
            "id": label,
            "geometry": {"type": "MultiPolygon", "coordinates": [p for p in parts if p]},
        }
        for label, parts in snapped.items()
        if parts
    ]


def _features(path: Path) -> list[dict[str, Any]]:
    try:
        content = json.loads(path.read_bytes())
    except OSError as error:
        raise DataError(path, str(error.strerror).lower(), "Check report.map.path.") from None
    except ValueError:
        raise DataError(path, "it is not JSON in UTF-8", _REMEDY) from None
    features = content.get("features") if isinstance(content, dict) else None
    if not isinstance(features, list) or not all(isinstance(each, dict) for each in features):
        raise DataError(path, "it has no list of features", _REMEDY)
    return features


def _labels(
    path: Path, features: list[dict[str, Any]], areas: Collection[str], name: str | None
) -> list[str]:
    properties = [{"id": each.get("id"), **(each.get("properties") or {})} for each in features]
    offered = list(dict.fromkeys(key for each in properties for key in each))
    if name and name not in offered:
        cause = f"its features have no property {name}; {nearest(name, offered)}"
        raise DataError(path, cause, "Correct report.map.name.")
    exact, known = set(areas), {_comparable(area): area for area in areas}

    def by(key: str) -> list[str]:
        written = [str(each.get(key)) for each in properties]
        return [text if text in exact else known.get(_comparable(text), text) for text in written]

    labels = max(map(by, [name] if name else offered), key=lambda c: len(exact & {*c}), default=[])
    if not exact & {*labels}:
        cause = f"none of its features is named like an area, such as {min(areas)}"
        raise DataError(path, cause, "Give report.map.name the property with the data's areas.")
    return labels


def _comparable(label: str) -> str:
    plain = folded(label)
    return plain.lstrip("0") if plain.isdigit() else plain


def _polygons(geometry: dict[str, Any] | None) -> Iterator[list[Ring]]:
    if not geometry:
        return
    for inner in geometry.get("geometries", ()):
        yield from _polygons(inner)
    kind, coordinates = geometry["type"], geometry.get("coordinates")
    for rings in {"Polygon": [coordinates], "MultiPolygon": coordinates}.get(kind) or ():
        if rings:
            yield [np.array(ring, dtype=float)[:, :2] for ring in rings]


def _flattening(points: Ring) -> Any:
    """Degrees of longitude shrink toward the poles; other coordinates are flat already."""
    if (np.abs(points) > (360, 90)).any():
        return lambda ring: ring
    squeeze = np.cos(np.radians((points[:, 1].min() + points[:, 1].max()) / 2))
    spans_date_line = np.ptp(points[:, 0] % 360) + 1 < np.ptp(points[:, 0])
    return lambda ring: np.column_stack(
        [(ring[:, 0] % 360 if spans_date_line else ring[:, 0]) * squeeze, ring[:, 1]]
    )


def _snapped(rings: list[Ring]) -> list[list[list[int]]]:
    """A polygon in whole steps. Holes wind against the outline, or they would be filled."""
    kept: list[list[list[int]]] = []
    for ring in rings:
        points = np.rint(ring).astype(np.int64)
        points = points[(points != np.roll(points, 1, axis=0)).any(axis=1)]
        x, y = points.T
        turn = int(x @ np.roll(y, -1) - y @ np.roll(x, -1))
        if turn:
            wound = (points if (turn > 0) != bool(kept) else points[::-1]).tolist()
            kept.append([*wound, wound[0]])
        elif not kept:
            break
    return kept
