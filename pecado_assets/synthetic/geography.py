"""The country's 26 invented areas: their names, sizes and places, and the pull between them."""

import numpy as np

# Name: (percent of the people, east, north), on a disc of radius 1. The first four are cities.
_AREAS = {
    "Aldermouth": (24.0, 0.86, 0.02),
    "Brackwater": (11.0, -0.22, -0.84),
    "Corvane": (6.0, -0.84, 0.14),
    "Dunmarrow": (5.0, 0.32, 0.80),
    "Eskerly": (4.6, 0.62, -0.10),
    "Fernhollow": (4.2, 0.66, 0.24),
    "Glenvarra": (3.8, -0.46, -0.52),
    "Harrowmere": (3.5, 0.76, -0.36),
    "Inchmorrow": (3.3, 0.18, -0.76),
    "Juniper Vale": (3.2, 0.70, 0.54),
    "Kestrel Head": (3.1, -0.76, -0.36),
    "Larkmoor": (3.0, 0.52, -0.62),
    "Marlfen": (2.8, -0.08, -0.46),
    "Northwold": (2.7, -0.10, 0.84),
    "Orrinshaw": (2.5, 0.34, 0.02),
    "Pellowick": (2.3, -0.72, 0.52),
    "Quillan": (2.1, 0.30, -0.34),
    "Rushlake": (1.9, -0.50, -0.10),
    "Saltmarrow": (1.8, -0.42, 0.72),
    "Thornlea": (1.7, 0.38, 0.42),
    "Ullsmere": (1.6, 0.04, -0.14),
    "Varrow": (1.5, -0.48, 0.28),
    "Whinfallow": (1.4, 0.06, 0.54),
    "Wrenmoor": (1.2, -0.22, 0.06),
    "Yarrowdale": (1.0, 0.10, 0.22),
    "Zennick": (0.8, -0.22, 0.42),
}
NAMES = tuple(_AREAS)
_SIZES = np.array([size for size, _, _ in _AREAS.values()])
CENTRES = np.array([place for _, *place in _AREAS.values()])
_IS_CITY = np.arange(len(NAMES)) < 4

HOMES = np.stack([_SIZES, _SIZES * np.where(_IS_CITY, 1.6, 1)])
"""Weights of the areas as a home: a row for nationals, and one for foreigners."""

ACTIVITY = np.where(_IS_CITY, -0.012, 0.011).astype(np.float32)
"""Added to the chance of using a public service: the cities are covered less well."""

_DISTANCES = np.linalg.norm(CENTRES[:, None] - CENTRES, axis=2)
_NEARNESS = np.exp(-_DISTANCES) * (1 - np.eye(len(NAMES)))

DESTINATIONS = _NEARNESS * _SIZES**1.05
"""Weights of a move from the row's area to the column's: near and large places draw more."""

EARLIER_HOMES = _NEARNESS * _SIZES**0.95
"""Weights of a stale address, by present area. They understate the cities."""
