"""Where people live, and where the files say that they do."""

import numpy as np

from pecado_assets.synthetic import geography, profiles
from pecado_assets.synthetic.draws import pick_by_row, uniform
from pecado_assets.synthetic.people import People

_COPIES_REGISTER = 0.2
"""The share of people whose address a source takes from the register, and not from them."""


class Addresses:
    """Each person's area, as a position in `geography.NAMES`, moved on a year at a time."""

    def __init__(self, rng: np.random.Generator, people: People, stale_share: float) -> None:
        self._rng = rng
        self._people = people
        self.current = pick_by_row(rng, geography.HOMES, np.minimum(people.group, 1))
        self.previous = self.current
        # The register is wrong for some from the start, and never hears of a later move.
        # Everyone gets an earlier home, so that the share changes no other draw.
        earlier = pick_by_row(rng, geography.EARLIER_HOMES, self.current)
        self.registered = np.where(uniform(rng, len(people)) < stale_share, earlier, self.current)
        self._copied = uniform(rng, len(people)) < _COPIES_REGISTER

    def move(self, year: int) -> None:
        """Moves some of those who are resident both in `year` and in the year before."""
        people = self._people
        moves = uniform(self._rng, len(people)) < profiles.MOVING[people.age(year)]
        movers = np.flatnonzero(moves & people.resident(year - 1) & people.resident(year))
        self.previous, self.current = self.current, self.current.copy()
        self.current[movers] = pick_by_row(self._rng, geography.DESTINATIONS, self.current[movers])

    def in_source(self, who: np.ndarray) -> np.ndarray:
        """The areas that a source has for these people: mostly the true, else the register's."""
        return np.where(self._copied[who], self.registered[who], self.current[who])
