import pytest

from tests.documents.team import Doc
from tests.harness.operators import operator_of


@pytest.fixture
def doc(user):
    return Doc(user)


@pytest.fixture
def operator(server):
    return operator_of(server)
