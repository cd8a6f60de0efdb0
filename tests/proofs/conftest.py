import pytest

from tests.documents.team import Doc
from tests.proofs.deeds import operator_of


@pytest.fixture
def doc(user):
    return Doc(user)


@pytest.fixture(scope="session")
def operators_by_server():
    return {}


@pytest.fixture
def operator(server, operators_by_server):
    if server not in operators_by_server:
        operators_by_server[server] = operator_of(server)
    return operators_by_server[server]
