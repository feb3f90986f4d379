import pytest

from tests.projects import pecado, refusals, run_steps
from tests.publish.country import write_awkward_country


@pytest.fixture(scope="session")
def country(tmp_path_factory):
    """A small synthetic country that has been run, with its report and the release `first`."""
    folder = write_awkward_country(tmp_path_factory.mktemp("country"))
    assert not refusals(run_steps(folder))
    for command in (["report"], ["release", "first"]):
        called = pecado(*command, "-c", folder / "pecado.yaml")
        assert called.status == 0, called.err
    return folder
