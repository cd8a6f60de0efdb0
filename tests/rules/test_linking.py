from attestary.domain.linking.decisions import Decision
from attestary.domain.linking.graph import LinkGraph, Target
from attestary.domain.linking.insights import Detail, DocsUsed, DocsVisit
from attestary.domain.linking.jobs import DecisionMade, LinkJob
from attestary.domain.linking.presets import MOST_PRESETS, PresetDeleted, Presets, PresetSaved
from attestary.domain.linking.settings import LinkSettings
from tests.rules.scenario import given

PLAIN = LinkSettings()


def test_presets_have_different_names():
    presets = given(Presets, PresetSaved("1", "House", PLAIN))
    presets.when(Presets.add, "2", " House", PLAIN).then_refused("preset_name_taken")


def test_presets_are_limited():
    presets = given(Presets, *(PresetSaved(str(number), str(number), PLAIN) for number in range(MOST_PRESETS)))
    presets.when(Presets.add, "new", "New", PLAIN).then_refused("too_many_presets")


def test_a_preset_never_names_another():
    given(Presets).when(Presets.add, "1", "House", LinkSettings(preset_id="2")).then(PresetSaved("1", "House", PLAIN))


def test_a_deleted_preset_comes_back_whole():
    presets = (
        given(Presets, PresetSaved("1", "House", PLAIN)).when(Presets.delete, "2").then_refused("preset_not_found")
    )
    presets.when(Presets.delete, "1").then(PresetDeleted("1", "House", PLAIN))
    presets.when_undone().then(PresetSaved("1", "House", PLAIN))


def test_the_last_decision_on_a_reference_counts():
    graph = LinkGraph(None, matches=(), targets=(Target("r1", "Doe 2020", "reference"),), references=(), findings=())
    first, last = Decision("r1", "approved"), Decision("r1", "skipped")
    given(LinkJob).when(LinkJob.decide, graph, [first, last]).then(DecisionMade(last, "Doe 2020", target=None))


def test_an_erased_scan_cannot_be_used():
    given(LinkJob).when(LinkJob.require_scanned).then_refused("missing")


def test_a_visit_keeps_no_address_and_no_query_string():
    visit = given(DocsVisit).when(DocsVisit.note, "search", "/keys?token=1", Detail(query="Mail  ada@example.org"))
    visit.then(DocsUsed("search", "/keys", Detail(query="mail [removed]")))
