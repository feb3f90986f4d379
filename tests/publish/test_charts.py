"""The charts as a notebook uses them, and the reading of boundaries."""

import json

import numpy as np
import pytest
import vl_convert

from pecado_assets.errors import DataError, UsageError
from pecado_assets.publish import charts
from tests.projects import table

BY_AGE = "year == 2016 and by == 'age sex'"
LOW_PAY = "year == 2016 and strategy == 'low_pay'"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("chart", "name", "rows", "more", "label"),
    [
        (charts.population_over_time, "population", "year > 0", [], ">2015<"),
        (charts.pyramid, "population_groups", BY_AGE, [], ">List B<"),
        (charts.flows_over_time, "flow_totals", "year > 0", [], ">2016<"),
        (charts.flows_by_age, "flow_groups", "by == 'age_band'", [], "Age: 20 to 24"),
        (charts.source_evaluation, "source_evaluation", "year == 2016", [], ">p35<"),
        (charts.trimming, "trimming", LOW_PAY, ["estimate"], ">People trimmed<"),
        (charts.trimming, "trimming", LOW_PAY, ["se"], ">People trimmed<"),
        (charts.list_comparison, "list_comparison", "year == 2016", [], ">18–24<"),
        (charts.sensitivity, "sensitivity", "year == 2016 and error == 'linkage'", [], ">1.5<"),
        (charts.area_ranking, "areas", "year == 2016", [], ">007<"),
    ],
)
def test_a_chart_takes_its_exported_table(country, chart, name, rows, more, label):
    drawing = vl_convert.vegalite_to_svg(chart(table(country, name).query(rows), *more).to_dict())
    assert label in drawing
    assert "NaN" not in drawing


@pytest.mark.slow
@pytest.mark.parametrize("columns", [["estimate"], ["estimate", "band"]])
def test_a_map_takes_exported_areas(country, columns):
    areas = table(country, "area_differences").query(
        "method == 'estimate' and age == 'all' and sex == 'all'"
    )
    boundaries = charts.read_boundaries(country / "raw/areas.geojson", set(areas["area"]))
    chart = charts.area_map(areas[["area", *columns]], boundaries)
    assert vl_convert.vegalite_to_svg(chart.to_dict()).count("Area: ") == len(areas) == 26


def test_a_pyramid_refuses_rows_that_it_would_draw_over_each_other(country):
    with pytest.raises(UsageError, match="several rows"):
        charts.pyramid(table(country, "blocks"))


def square(x, y, side=1.0):
    return [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]


def write_map(folder, *features):
    content = [
        {"properties": properties, "geometry": {"type": "Polygon", "coordinates": rings}}
        for properties, rings in features
    ]
    (folder / "map.json").write_text(json.dumps({"features": content}))
    return folder / "map.json"


def outline(feature):
    return np.array(feature["geometry"]["coordinates"][0][0])


def test_the_property_that_names_the_areas_is_found_whatever_its_case_or_zeros(tmp_path):
    path = write_map(
        tmp_path,
        ({"kind": "x", "name": "NORTH  side"}, [square(0, 1)]),
        ({"kind": "x", "name": 7}, [square(0, 0)]),
    )
    found = charts.read_boundaries(path, ["North Side", "007"])
    assert [each["id"] for each in found] == ["North Side", "007"]


@pytest.mark.parametrize(("corner", "shape"), [((10, 59.5), 0.5), ((500_000, 700_000), 1)])
def test_degrees_are_narrowed_by_their_latitude_and_a_national_grid_is_not(tmp_path, corner, shape):
    path = write_map(tmp_path, ({"name": "a"}, [square(*corner)]))
    width, height = np.ptp(outline(charts.read_boundaries(path, ["a"])[0]), axis=0)
    assert width / height == pytest.approx(shape, abs=0.001)


def test_a_country_across_the_date_line_stays_together(tmp_path):
    path = write_map(tmp_path, ({"n": "a"}, [square(179, 0)]), ({"n": "b"}, [square(-180, 0)]))
    west, east = map(outline, charts.read_boundaries(path, ["a", "b"]))
    assert west[:, 0].max() == east[:, 0].min()


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        ("<kml/>", None, "not JSON"),
        ('{"type": "Topology"}', None, "no list of features"),
        ('{"features": [{"properties": {"n": "b"}}]}', None, "none of its features is named"),
        ('{"features": [{"properties": {"name": "a"}}]}', "nam", "no property nam"),
        ('{"features": [{"properties": {"n": "a"}, "geometry": null}]}', None, "no polygons"),
    ],
)
def test_a_map_that_cannot_serve_is_refused(tmp_path, content, name, cause):
    (tmp_path / "map.json").write_text(content)
    with pytest.raises(DataError, match=f"map.json.*{cause}"):
        charts.read_boundaries(tmp_path / "map.json", ["a"], name)
