"""The project as files: what is delivered, in what form, and the calls that are refused."""

import json
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from stdnum.ie import pps

from pecado_assets.config.loading import load_config
from pecado_assets.errors import UsageError
from pecado_assets.synthetic import country, write_country
from pecado_assets.synthetic.pins import MAX_PERSONS, PinSeries
from tests.synthetic.by_hand import Country

# Dunne (2020), table 3.1: 2011 to 2016.
AVAILABILITY = {
    "child_benefit": "YYYYYY",
    "ecce": "NYNNNN",
    "pod": "NNNNNN",
    "post_primary": "YYYYNN",
    "higher_education": "YYYYYN",
    "further_education": "YYYYYY",
    "p35": "YYYYYY",
    "income_tax": "YYYYYN",
    "social_welfare": "YYYYYY",
    "pcrs": "NNYYYY",
    "state_pension": "YYYYYY",
    "dld": "YYYYYY",
    "qnhs": "NYYYYY",
}


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def test_lists_have_the_gaps_of_the_thesis(demo):
    delivered = {
        name: "".join("NY"[demo.delivers(name, year)] for year in range(2011, 2017))
        for name in [*demo.config["sources"], *demo.config["lists_b"]]
    }
    assert delivered == AVAILABILITY


@pytest.mark.parametrize(
    "years", [range(2011, 2017), range(2016, 2017), range(2009, 2012), range(2015, 2019)], ids=str
)
def test_the_configuration_asks_for_exactly_the_lists_written(tmp_path, years):
    write_country(tmp_path, persons=200, years=years)
    config = load_config(tmp_path / "pecado.yaml")
    due = {tmp_path / each.path for year in config.years for each in config.listings(year)}
    written = {path for path in tmp_path.glob("raw/*_20??.csv") if "counts" not in path.name}
    assert config.years == tuple(years)
    assert due == written
    assert "SYNTHETIC" in (tmp_path / "pecado.yaml").read_text().splitlines()[0]


def test_the_seed_decides_every_byte(tmp_path):
    for name, seed in [("a", 1), ("b", 1), ("c", 2)]:
        write_country(tmp_path / name, persons=1000, seed=seed, years=range(2015, 2017))
    assert contents(tmp_path / "a") == contents(tmp_path / "b")
    assert (
        contents(tmp_path / "a")["raw/p35_2016.csv"] != contents(tmp_path / "c")["raw/p35_2016.csv"]
    )


@pytest.mark.parametrize("persons", [200, 25_000_000, MAX_PERSONS])
def test_pins_pass_an_independent_check_and_mistyped_ones_fail_it(persons):
    rng = np.random.default_rng(0)
    series = PinSeries(persons, rng)
    issued = series.issued(np.linspace(0, persons - 1, 200).astype(int)).to_pylist()
    assert len(set(issued)) == 200
    assert all(map(pps.is_valid, issued + series.never_issued(200, rng).to_pylist()))
    assert not any(map(pps.is_valid, series.mistyped(200, rng).to_pylist()))


def test_the_register_has_each_person_and_a_few_flaws(demo):
    rows = demo.raw("register")
    distinct = rows.drop_duplicates()
    assert rows.pin.nunique() == 200_000
    assert len(rows) - len(distinct) > 100
    assert 0 < distinct.pin.duplicated().sum() < 20
    for column in ("date_of_birth", "sex", "nationality", "area"):
        assert 0 < rows[column].isna().mean() < 0.005
    assert {"NO", "NA"} <= set(rows.nationality)
    assert not (rows.date_of_death < rows.date_of_birth).any()


def test_extracts_have_repeats_and_every_kind_of_bad_pin(demo):
    rows = demo.raw("pcrs_2014")
    strangers = rows.pin.dropna()[lambda pins: ~pins.isin(demo.raw("register").pin)]
    assert 0.005 < rows.duplicated().mean() < 0.02
    assert rows.pin.isna().any()
    assert set(map(pps.is_valid, strangers)) == {True, False}
    assert len(strangers) < 0.01 * len(rows)
    assert (demo.register.died[demo.among(rows.pin)] < 2014).any()


def test_batches_add_up_and_are_mixed_through_the_files(tmp_path, monkeypatch):
    monkeypatch.setattr(country, "_BATCH", 10_000)
    messages = []
    write_country(tmp_path, persons=39_999, years=range(2014, 2015), progress=messages.append)
    written = Country(tmp_path)
    children = written.raw("child_benefit_2014").child_pin
    position = written.register.index.get_indexer(children.astype(object))
    position = position[position >= 0]
    assert written.raw("register").pin.nunique() == 39_999
    assert abs(np.corrcoef(position, np.arange(len(position)))[0, 1]) < 0.3
    assert written.truth("population").population.item() == pytest.approx(39_999 * 0.92, rel=0.01)
    assert "30,000 to 39,999 of 39,999" in messages[3]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["pecado.yaml", "raw", "truth"]
    assert {path.suffix for path in tmp_path.glob("raw/*")} == {".csv", ".geojson"}


def test_the_map_tiles_one_island_with_every_area(demo):
    features = json.loads((demo.folder / "raw/areas.geojson").read_text())["features"]
    assert len(features) == 26
    assert {each["properties"]["name"] for each in features} == set(demo.truth("areas").area)
    edges = Counter()
    for feature in features:
        ring = [tuple(point) for point in feature["geometry"]["coordinates"][0]]
        assert ring[0] == ring[-1]
        assert sum(a[0] * b[1] - b[0] * a[1] for a, b in pairwise(ring)) > 0, "anticlockwise"
        edges.update(pairwise(ring))
    # An edge that no neighbour runs back along is coast, and the coast must be a single loop.
    coast = {start: end for start, end in edges if (end, start) not in edges}
    point = next(iter(coast))
    while point in coast:
        point = coast.pop(point)
    assert not coast


def test_staler_addresses_change_the_addresses_alone(tmp_path):
    countries = []
    for share in (0, 0.4):
        folder = tmp_path / str(share)
        write_country(folder, persons=10_000, years=range(2011, 2013), stale_address_share=share)
        countries.append(Country(folder))
    fresh, stale = countries

    def share_changed(name):
        areas = [each.raw(name).groupby("pin").area.min().dropna() for each in countries]
        return (areas[0] != areas[1]).mean()

    assert contents(fresh.folder / "truth") == contents(stale.folder / "truth")
    assert share_changed("register") == pytest.approx(0.4, abs=0.02)
    assert 0.04 < share_changed("social_welfare_2011") < 0.12
    assert set(fresh.raw("dld_2012").pin.dropna()) == set(stale.raw("dld_2012").pin.dropna())


@pytest.mark.parametrize(
    "argument",
    [
        {"persons": 199},
        {"persons": MAX_PERSONS + 1},
        {"seed": -1},
        {"years": range(2011, 2011)},
        {"years": range(2011, 2017, 2)},
        {"years": range(11, 17)},
        {"stale_address_share": 15},
        {"stale_address_share": float("nan")},
    ],
    ids=str,
)
def test_a_wrong_argument_is_refused_by_name(tmp_path, argument):
    with pytest.raises(UsageError, match=f"^{next(iter(argument))}: "):
        write_country(tmp_path / "country", **argument)
    assert not (tmp_path / "country").exists()


@pytest.mark.parametrize("name", ["pecado.yaml", "raw/register.csv", "truth/notes.txt"])
def test_a_users_files_are_never_replaced(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    with pytest.raises(UsageError, match="exists already"):
        write_country(tmp_path, persons=200)
    assert contents(tmp_path) == {name: b"mine"}


def test_a_file_is_refused_as_the_folder(tmp_path):
    (tmp_path / "taken").write_text("mine")
    with pytest.raises(UsageError, match="cannot be made"):
        write_country(tmp_path / "taken", persons=200)


def test_an_interrupted_write_leaves_nothing(tmp_path):
    def stop_late(message):
        if message.startswith("Writing"):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_country(tmp_path, persons=200, progress=stop_late)
    assert not list(tmp_path.iterdir())
