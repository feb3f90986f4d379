"""Each folder of the awkward reference cases behaves as its name says."""

import re
import shutil

import pandas as pd
import pytest

from tests.projects import copy_case, pecado
from tests.support import SHARED, shared

CAUSES = {
    "refuse-column-missing": "'weeks' is missing",
    "refuse-cut-off": "cut off",
    "refuse-header-only": "no data rows",
    "refuse-last-years-file": "year",
    "refuse-pins-as-exponents": "exponent",
    "refuse-two-digit-years": "two_digit_years_from",
}
CASES = sorted(path.name for path in (SHARED / "cases/awkward").glob("*-*"))


def tiny_with(case, folder):
    (file,) = shared(f"cases/awkward/{case}").iterdir()
    shutil.copyfile(file, copy_case("tiny", folder) / "raw" / file.name)
    return file.name


@pytest.mark.parametrize("case", CASES)
def test_check_foresees_the_verdict(case, tmp_path):
    name = tiny_with(case, tmp_path)
    called = pecado("check", "-c", tmp_path)
    assert called.status == case.startswith("refuse")
    if called.status:
        assert name in called.err
        assert CAUSES[case] in called.err


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_run_behaves_as_the_name_says(case, tmp_path):
    name = tiny_with(case, tmp_path)
    called = pecado("run", "-c", tmp_path)
    assert not re.search(r"\d{7}[A-W]", called.out + called.err)
    if case.startswith("refuse"):
        assert called.status == 1
        assert name in called.err
        assert CAUSES[case] in called.err
        return
    assert called.status == 0, called.err
    for table in ("blocks", "flows"):
        expected = pd.read_csv(tmp_path / f"expected_{table}.csv")
        found = pecado("export", table, "-c", tmp_path).csv[expected.columns]
        keys = ["year", "age", "sex"]
        pd.testing.assert_frame_equal(
            found.sort_values(keys, ignore_index=True),
            expected.sort_values(keys, ignore_index=True),
            check_dtype=False,
        )
