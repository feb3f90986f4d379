"""Reading within a project: deliveries that change, users' text, and tracing rows left out."""

import gzip
import re

import pytest

from tests.intake.office import PINS, lines, office
from tests.intake.writers import WORKBOOKS, write_typed
from tests.projects import pecado, refusals, run_steps, table

pytestmark = pytest.mark.slow


def rows_used(folder, source):
    assert not refusals(run_steps(folder, only=["counts"]))
    intake = table(folder, "intake")
    return intake.loc[intake["source"] == source, "rows_used"].tolist()


def test_a_source_may_change_path_format_and_names_and_come_by_month(tmp_path):
    jobs = {
        "path": "jobs_{year}.csv",
        "keep_persons": [{"sum": "weeks", "at_least": 20}],
        "changes": [
            {
                "from": 2016,
                "path": "{year}/*",
                "columns": {"pin": "Ref"},
                "rename": {"weeks": "Wks"},
            }
        ],
    }
    (months := office(tmp_path, sources={"jobs": jobs}) / "2016").mkdir()
    write_typed(months, "xlsx", ["REF", "WKS"], [(pin, 10) for pin in PINS])
    write_typed(months, "dta", ["wks", "ref"], [(9.5, pin) for pin in PINS[:7]])
    rest = lines("Ref;Wks", [f"{pin};0,5" for pin in PINS[:4]])
    (months / "march.gz").write_bytes(gzip.compress(rest.encode()))
    four_people_thrice = 12
    assert rows_used(tmp_path, "jobs") == [15, four_people_thrice]


def test_a_workbook_may_have_a_sheet_for_each_year(tmp_path):
    book = {"path": "licences.xlsx", "read": {"sheet": "{year}"}}
    office(tmp_path, lists_b={"licences": book})
    sheets = {"2015": [["pin"], *zip(PINS[:6])], "2016": [["pin"], *zip(PINS[:9])]}
    WORKBOOKS["xlsx"](tmp_path / "licences.xlsx", sheets)
    assert rows_used(tmp_path, "licences") == [6, 9]


@pytest.mark.parametrize("form", ["csv", "parquet"])
def test_quotes_and_sql_in_names_paths_and_values_stay_text(tmp_path, form):
    column, value = "a\"b'); DROP TABLE persons; --", "x') OR TRUE -- {{ 7*7 }} \\ %s $1"
    name = f'o\'neill; "[a]" year={{year}}/jobs.{form}'
    jobs = {
        "path": name,
        "columns": {"pin": "pin' OR '1"},
        "read": {"missing": ["') --"]},
        "keep_rows": [{"column": column, "in": [value]}],
    }
    folder = office(
        tmp_path / "it's [here]", sources={"jobs": jobs}, pins={"pattern": r"\w+|'; --"}
    )
    for year, kept in ((2015, 12), (2016, 14)):
        (file := folder / name.format(year=year)).parent.mkdir()
        rows = [(pin, value if at < kept else "x") for at, pin in enumerate(PINS)]
        if form == "csv":
            file.write_text(lines(f"pin' OR '1,{column}", map(",".join, rows)))
        else:
            write_typed(file.parent, form, ["pin' OR '1", column], rows).rename(file)
    assert rows_used(folder, "jobs") == [12, 14]


@pytest.fixture(scope="module")
def traced(tmp_path_factory):
    people = [f"{pin},F" for pin in PINS]
    first = [
        f"{PINS[0]},2016-01-01,30,open",
        f"{PINS[1]},2015-12-31,30,open",
        "",
        f'{PINS[2]},2016-01-01,30,"void"',
        f'{PINS[3]},2016-01-01,30,"op\nen"',
        "9999999T,2016-01-01,30,open",
        ",2016-01-01,30,open",
        f"{PINS[4]},2016-01-01,3,open",
        f"{PINS[19]},2016-01-01,30,open",
    ]
    files = {
        "register.csv": lines("pin,sex", [*people, people[0], f"{PINS[19]},M", ",F"]),
        "jobs_2016a.csv": lines("Jobs of 2016\npin,date,weeks,status", first),
        "jobs_2016b.csv": lines("pin,date,weeks,status", [first[0], f"{PINS[5]},,30,open"]),
        "jobs_2016.csv": None,
    }
    jobs = {
        "path": "jobs_{year}*.csv",
        "keep_rows": [{"column": "status", "not_in": ["void"]}],
        "keep_persons": [{"sum": "weeks", "at_least": 20}],
    }
    keys = {
        "years": {"first": 2016, "last": 2016},
        "sources": {"jobs": jobs},
        "gates": {"max_unlinked_share": 0.5, "max_conflicting_share": 0.5},
    }
    folder = office(tmp_path_factory.mktemp("traced"), files, **keys)
    assert not refusals(run_steps(folder, only=["signs_of_life/jobs"]))
    return folder


def trace(folder, *arguments):
    called = pecado("trace", *arguments, "-c", folder)
    assert not re.search(r"\d{7}", called.out + called.err)
    return called


def test_trace_gives_file_line_and_reason_as_the_intake_table_counts_them(traced):
    called = trace(traced, "jobs")
    assert called.out.splitlines() == [
        "file,row,reason",
        "jobs_2016a.csv,4,other_year",
        "jobs_2016a.csv,6,failed_row_rule",
        "jobs_2016a.csv,9,unlinked",
        "jobs_2016a.csv,10,no_pin",
        "jobs_2016a.csv,11,failed_person_rule",
        "jobs_2016a.csv,12,conflicting_register",
        "jobs_2016b.csv,3,no_date",
    ]
    (counted,) = table(traced, "intake").query("source == 'jobs'").to_dict("records")
    assert counted["rows_read"] - counted["rows_used"] == 7
    assert all(counted[reason] == 1 for reason in called.csv["reason"])


def test_trace_of_the_register_and_of_one_reason(traced):
    found = trace(traced, "register").csv
    meant = {21: "conflicting", 22: "repeated", 23: "conflicting", 24: "no_pin"}
    assert dict(zip(found["row"], found["reason"], strict=True)) == meant
    assert trace(traced, "jobs", "--reason", "unlinked").csv["row"].tolist() == [9]
    assert trace(traced, "jobs", "--reason", "already_dead").out == "file,row,reason\n"


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        (["job"], "did you mean jobs?"),
        (["jobs", "--year", "2015"], "due in 2016"),
        (["jobs", "--reason", "unlinkd"], "did you mean unlinked?"),
    ],
)
def test_trace_helps_with_a_wrong_call(traced, arguments, hint):
    called = trace(traced, *arguments)
    assert (called.status, hint in called.err) == (2, True)
