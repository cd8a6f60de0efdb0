import pytest

from tests.project.route_rules import faults_in, route_files


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("from attestary.domain.cases.board import Board", "aggregate"),
        ("from attestary.projections.jobs.jobs import jobs", "read model"),
        ("from attestary.projections.documents.access import require_document", "right"),
        ("raise Forbidden(code, message)", "right"),
        ("from attestary.infra.store.search import DocumentSearch", "store"),
        ("work.load(kind, trail)", "store"),
        ("reader.find(model, {})", "store"),
        ("call.services.store.change(caller, step)", "store"),
        ("call.run(lambda context: context.reader.count(model, {}), reply=int)", "store"),
        ("call.commit(step)", "store"),
        ("work.caller.require_person()", "right"),
        ("class Pair(Struct): ...\nPair(1, 2)", "keywords"),
        ("from attestary.api.trails.wire import Undo\nUndo(*fields)", "keywords"),
        ("@route('GET /things')\ndef list_things(): ...", "docstring"),
    ],
)
def test_a_route_that_does_more_than_translate_is_named(source, cause):
    [(_, fault)] = faults_in(source)
    assert cause in fault


def test_the_rule_covers_every_file_that_declares_routes():
    covered = set(route_files())
    declaring = {path for path in route_files()[0].parents[1].glob("*/*.py") if "= Routes(" in path.read_text()}
    assert len(declaring) > 60
    assert declaring <= covered
