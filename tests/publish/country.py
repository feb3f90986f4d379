"""A small country whose labels look like code, and ways to read what is published of it."""

import json
import math
import re

import pandas as pd

from pecado_assets.synthetic import write_country
from pecado_assets.synthetic.geography import NAMES
from tests.projects import edit_config

TITLE = "<i>People</i> & </title><script>window.ran = 1</script>"
LABELS = (
    "</script><img src=x onerror='window.ran=1'>",
    "=SUM(1,1)",
    '@Ráth "Maonais" <!--',
    "007",
)


def write_awkward_country(folder):
    write_country(folder, persons=20_000, years=range(2015, 2017))
    renamed = dict(zip(NAMES, LABELS, strict=False))
    outlines = json.loads((folder / "raw/areas.geojson").read_text(encoding="utf-8"))
    for feature in outlines["features"]:
        name = feature["properties"]["name"]
        feature["properties"]["name"] = renamed.get(name, name)
    (folder / "raw/areas.geojson").write_text(json.dumps(outlines), encoding="utf-8")
    edit_config(
        folder,
        areas=areas_named(renamed),
        diagnostics={},
        report={"title": TITLE, "map": {"path": "raw/areas.geojson"}, "truth": "truth"},
    )
    return folder


def areas_named(renamed):
    return {
        "priority": ["social_welfare", "pcrs", "register"],
        "groups": {new: [old] for old, new in renamed.items()},
        "benchmark": {"path": "raw/area_counts_2016.csv", "years": [2016]},
    }


def to_ten(value):
    return 10 * math.floor(value / 10 + 0.5)


def page_of(folder):
    return (folder / "output/report.html").read_text(encoding="utf-8")


def without_scripts(page):
    return re.sub(r"<script.*?</script>", "", page, flags=re.DOTALL)


def tables_in(page):
    """All the data that a report carries for its charts."""
    content = json.loads(re.search(r'id="content">(.*?)</script>', page, re.DOTALL)[1])
    return [pd.DataFrame(each["data"], columns=each["columns"]) for each in content["tables"]]


def sections_in(page):
    return re.findall(r'<section id="([\w-]+)"', page)
