from tests.documents.conftest import editor, node, people_by_server, team  # noqa: F401
