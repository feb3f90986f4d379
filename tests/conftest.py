import pytest


@pytest.fixture(autouse=True, scope="session")
def _no_project_from_the_environment():
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("DAGSTER_HOME", raising=False)
        patch.delenv("PECADO_CONFIG", raising=False)
        yield
