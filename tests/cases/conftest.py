import pytest

from tests.cases.cases import Case, furnished_case


@pytest.fixture
def case(user):
    return Case(user)


@pytest.fixture
def furnished(user):
    return furnished_case(user)
