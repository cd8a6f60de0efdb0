import pytest

from tests.documents.sockets import Editor, node_process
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


@pytest.fixture(scope="module")
def node():
    with node_process() as process:
        yield process


@pytest.fixture
def editor(node):
    opened = []

    def open_editor(server, room, person, **params):
        opened.append(Editor(node, "open", server, room, {"token": person.token, **params}))
        return opened[-1]

    yield open_editor
    for one in opened:
        one("close")
