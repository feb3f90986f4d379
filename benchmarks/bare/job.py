"""The job of speed.yaml, as an office's own script would know it.

A bare script trusts its files: it checks nothing, accounts for no row, tidies no PIN and stores no
person. It is called with a project folder, the first and last year, and a folder for its counts.
"""

import sys
from pathlib import Path

GROUPS = {
    "Irish": ["IE"],
    "UK": ["GB"],
    "EU15": ["DE", "FR", "ES", "IT", "NL", "PT"],
    "EUnew": ["PL", "LT", "LV", "RO", "SK", "HU"],
    "OtherEurope": ["NO", "CH", "IS", "UA", "MD"],
}
GROUP_OF = {code: group for group, codes in GROUPS.items() for code in codes}
SEXES = {"F": "female", "M": "male"}
BLOCK = ["age", "sex", "nationality_group"]
MIN_AGE = 17
MIN_PAY = 2000
WITH_YEAR = [
    "ecce",
    "post_primary",
    "higher_education",
    "further_education",
    "income_tax",
    "state_pension",
]


def arguments():
    folder, first, last, out = sys.argv[1:]
    return Path(folder) / "raw", range(int(first), int(last) + 1), Path(out)


def delivered(raw, names, year):
    return [path for name in names if (path := raw / f"{name}_{year}.csv").exists()]
