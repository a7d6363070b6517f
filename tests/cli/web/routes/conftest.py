import pytest
from webs import Api, catalogued


@pytest.fixture(scope="package")
def library(tmp_path_factory):
    return catalogued(tmp_path_factory.mktemp("routes"))


@pytest.fixture
def api(library):
    return Api(library)
