"""A traditional census, which misses some people and cannot find a PIN for some that it counts."""

from dataclasses import dataclass

import numpy as np

from pecado_assets.synthetic import profiles
from pecado_assets.synthetic.draws import uniform
from pecado_assets.synthetic.people import People


@dataclass(frozen=True)
class Census:
    """A flag for each person; each set lies within the one before."""

    resident: np.ndarray
    counted: np.ndarray
    linked: np.ndarray


def take_census(rng: np.random.Generator, people: People) -> Census:
    resident = people.resident_on(profiles.CENSUS_YEAR, profiles.CENSUS_DAY)
    undercount = profiles.CENSUS_UNDERCOUNT[people.sex_age(profiles.CENSUS_YEAR)]
    counted = resident & (uniform(rng, len(people)) >= undercount)
    return Census(resident, counted, counted & (uniform(rng, len(people)) < profiles.CENSUS_LINKED))
