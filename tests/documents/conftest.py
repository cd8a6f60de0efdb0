import pytest

from tests.documents.team import ROLES, Team


@pytest.fixture(scope="session")
def people_by_server():
    """Signing up is slow, so the same people form a new team for each test."""
    return {}


@pytest.fixture
def team(server, people_by_server):
    if server not in people_by_server:
        people_by_server[server] = [server.user(role.title()) for role in ROLES]
    return Team(people_by_server[server])
