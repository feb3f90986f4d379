import pytest

from pecado_assets.synthetic import write_country
from tests.synthetic.by_hand import Country


@pytest.fixture(scope="package")
def demo(tmp_path_factory):
    """The country that `pecado demo` writes when given no options."""
    folder = tmp_path_factory.mktemp("demo")
    write_country(folder)
    return Country(folder)
