"""A project of twenty people and two years, whose files a test may replace."""

from tests.intake.reading import pin_number
from tests.projects import write_project

PINS = [pin_number(number) for number in range(20)]


def lines(header, rows):
    return "\n".join([header, *rows]) + "\n"


def office(folder, files=None, **keys):
    """A file given as None is left out."""
    config = {
        "years": {"first": 2015, "last": 2016},
        "register": {"path": "register.csv"},
        "blocking": ["sex"],
        "sources": {"jobs": {"path": "jobs_{year}.csv"}},
        "lists_b": {"licences": {"path": "licences_{year}.csv"}},
    }
    people = [f"{pin},{'FM'[at % 2]},{1960 + at}-05-31" for at, pin in enumerate(PINS)]
    usual = {"register.csv": lines("pin,sex,date_of_birth", people)}
    for shift, year in enumerate((2015, 2016)):
        jobs = [f"{pin},{year}-03-01,30" for pin in PINS[shift : 15 + shift]]
        usual[f"jobs_{year}.csv"] = lines("pin,date,weeks", jobs)
        usual[f"licences_{year}.csv"] = lines("pin", PINS[10 + shift :])
    written = {name: text for name, text in (usual | (files or {})).items() if text is not None}
    return write_project(folder, config | keys, written)
