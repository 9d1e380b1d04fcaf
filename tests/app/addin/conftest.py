import pytest

from tests.app.addin.simulated_excel import Excel
from xlcredit.cli import main


@pytest.fixture(scope="session")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "xlcredit.xlam"
    assert main(["install", "--out", str(path)]) == 0
    return path


@pytest.fixture(scope="session")
def servers():
    """The Python processes that the add-in has started, by their command."""
    started = {}
    yield started
    for server in started.values():
        server.stop()


@pytest.fixture
def excel(addin, servers):
    return Excel(addin, servers)
