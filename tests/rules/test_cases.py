from msgspec.structs import replace

from attestary.domain.cases.board import (
    Board,
    Column,
    ColumnAdded,
    ColumnEdited,
    ColumnRemoved,
    Task,
    TaskAdded,
    TaskEdited,
    TaskRemoved,
)
from attestary.domain.cases.case import (
    ONLY,
    AgentsReviewed,
    Case,
    CaseOpened,
    Claim,
    ClaimDropped,
    CriterionClaimed,
    Details,
)
from attestary.domain.cases.draft import (
    Brief,
    BriefDiscarded,
    BriefEdited,
    BriefStarted,
    Draft,
    Finding,
    FindingAdded,
    FindingRemoved,
    Section,
    SectionAdded,
    SectionEdited,
    SectionRemoved,
)
from attestary.domain.cases.evidence import (
    OTHER_EVIDENCE,
    Document,
    DocumentAdded,
    DocumentEdited,
    Evidence,
    Group,
    GroupAdded,
    GroupRemoved,
    Source,
)
from attestary.domain.cases.trackers import (
    Field,
    FieldAdded,
    FieldRemoved,
    PrivateNotesEdited,
    Record,
    RecordAdded,
    RecordRemoved,
    Tracker,
    TrackerAdded,
    TrackerRemoved,
    Trackers,
    ValueSet,
)
from tests.rules.scenario import NOW, given

LETTERS = Column(id="letters", position=1, name="Letters", color="red")
FILING = Column(id="filing", position=2, name="Filing", color="blue")
TASK = Task(id="task", title="Ask", column_id="letters", document_ids=("diploma",), record_id="prize")

AWARDS = Group(id="awards", name="Awards", criterion="Awards / prizes")
EXTRAS = Group(id="extras", name=OTHER_EVIDENCE)
DIPLOMA = Document(id="diploma", title="Diploma", group_id="extras", date="2030-01-01", source=Source("task", "task"))

TRACKER = Tracker(id="tracker", name="Awards", color="red", statuses=("Applied", "Won"))
YEAR = Field(id="year", tracker_id="tracker", name="Year", type="text")
PRIZE = Record(id="prize", tracker_id="tracker", values={"year": "2029"})

SIGNED_OFF = Brief(id=ONLY, signed_off=True)
SECTION = Section(id="section", title="Awards", body="She won.")
FINDING = Finding(id="finding", kind="gap", criterion=None, title="Thin", detail="", band="g", task_id="task")


def opened():
    return CaseOpened(Details(id=ONLY, visa="eb1a"))


def sign_off_withdrawn():
    return BriefEdited(ONLY, ONLY, "signed_off", value=False, previous=True)


def test_a_task_id_is_used_once():
    given(Board, TaskAdded(TASK)).when(Board.add, TASK).then_refused("id_taken")


def test_a_new_task_comes_last():
    given(Board, ColumnAdded(LETTERS)).when(Board.add, TASK).then(TaskAdded(replace(TASK, position=2)))


def test_an_edit_records_only_the_fields_that_changed():
    board = given(Board, TaskAdded(TASK)).when(Board.edit, TASK, title="Ask", done=True)
    board.then(TaskEdited("task", "Ask", "done", value=True, previous=False))
    board.when_undone().then(TaskEdited("task", "Ask", "done", value=False, previous=True))


def test_a_removed_task_comes_back_whole():
    given(Board).when(Board.remove, TASK).then_refused("task_not_found")
    given(Board, TaskAdded(TASK)).when(Board.remove, TASK).then(TaskRemoved(TASK)).when_undone().then(TaskAdded(TASK))


def test_a_column_swaps_places_with_its_neighbour_if_it_has_one():
    board = given(Board, ColumnAdded(LETTERS), ColumnAdded(FILING))
    board.when(Board.move_column, "letters", -1).then_nothing()
    board.when(Board.move_column, "letters", 1).then(
        ColumnEdited("letters", "Letters", "position", value=2, previous=1),
        ColumnEdited("filing", "Filing", "position", value=1, previous=2),
    )


def test_a_removed_columns_tasks_move_to_the_first_other():
    board = given(Board, ColumnAdded(LETTERS), ColumnAdded(FILING), TaskAdded(TASK))
    moved = TaskEdited("task", "Ask", "column_id", value="filing", previous="letters")
    board.when(Board.remove_column, "letters").then(moved, ColumnRemoved(LETTERS))


def test_a_task_forgets_a_document_or_a_record_that_is_gone():
    board = given(Board, TaskAdded(TASK))
    board.when(Board.forget_document, "diploma").then(TaskEdited("task", "Ask", "document_ids", [], ["diploma"]))
    board.when(Board.forget_records, {"prize"}).then(TaskEdited("task", "Ask", "record_id", None, "prize"))


def test_only_a_criterion_of_the_visa_is_claimed_and_a_second_time_drops_it():
    case = given(Case, opened()).when(Case.toggle_claim, "Juggling").then_refused("unknown_criterion")
    claim = Claim(id="Judging", position=2)
    case.when(Case.toggle_claim, "Judging").then(CriterionClaimed(claim))
    case.when(Case.toggle_claim, "Judging").then(ClaimDropped(claim))


def test_the_review_of_agents_only_moves_forward():
    case = given(Case, opened()).when(Case.review_agents, 9).then(AgentsReviewed(ONLY, ONLY, "reviewed_through", 9, -1))
    case.when(Case.review_agents, 5).then_nothing()


def test_only_an_empty_group_of_no_criterion_is_removed():
    given(Evidence, GroupAdded(AWARDS)).when(Evidence.remove_group, "awards").then_refused("criterion_group")
    evidence = given(Evidence, GroupAdded(EXTRAS), DocumentAdded(DIPLOMA))
    evidence.when(Evidence.remove_group, "extras").then_refused("group_not_empty")
    evidence.when(Evidence.remove, DIPLOMA).when(Evidence.remove_group, "extras").then(GroupRemoved(EXTRAS))


def test_evidence_goes_to_its_criterions_group_or_else_to_the_other_evidence():
    evidence = given(Evidence, GroupAdded(AWARDS))
    assert evidence.when(Evidence.group_for, "Awards / prizes").then_nothing().result == AWARDS
    other = evidence.when(Evidence.group_for, "Judging").result
    evidence.then(GroupAdded(Group(id=other.id, position=2, name=OTHER_EVIDENCE)))
    assert evidence.when(Evidence.group_for, None).then_nothing().result == other


def test_a_document_forgets_a_source_that_is_gone():
    evidence = given(Evidence, DocumentAdded(DIPLOMA)).when(Evidence.forget_sources, "record", {"task"}).then_nothing()
    evidence.when(Evidence.forget_sources, "task", {"task"})
    evidence.then(DocumentEdited("diploma", "Diploma", "source", value=None, previous=DIPLOMA.source))


def test_a_new_record_has_its_trackers_first_status():
    trackers = given(Trackers, TrackerAdded(TRACKER)).when(Trackers.add_record, "tracker", "new")
    trackers.then(RecordAdded(Record(id="new", position=2, tracker_id="tracker", status="Applied")))


def test_a_value_needs_a_field_of_the_records_own_tracker():
    foreign = replace(YEAR, id="foreign", tracker_id="another")
    trackers = given(Trackers, FieldAdded(YEAR), FieldAdded(foreign), RecordAdded(PRIZE))
    trackers.when(Trackers.set_value, PRIZE, "foreign", "2030").then_refused("field_not_found")
    trackers.when(Trackers.set_value, PRIZE, "year", "2029").then_nothing()
    trackers.when(Trackers.set_value, PRIZE, "year", "2030").then(ValueSet("prize", "Year", "year", "2030", "2029"))


def test_fields_have_different_ids_and_a_dropped_one_takes_its_values_along():
    trackers = given(Trackers, TrackerAdded(TRACKER), FieldAdded(YEAR), RecordAdded(PRIZE))
    trackers.when(Trackers.replace_fields, "tracker", [YEAR, YEAR]).then_refused("duplicate_field")
    cleared = ValueSet("prize", "Year", "year", value=None, previous="2029")
    trackers.when(Trackers.replace_fields, "tracker", []).then(cleared, FieldRemoved(YEAR))


def test_a_tracker_goes_with_all_it_holds_and_private_notes_stay_in_their_own_event():
    noted = PrivateNotesEdited("prize", "prize", "private_notes", value="Secret", previous=None)
    trackers = given(Trackers, TrackerAdded(TRACKER), FieldAdded(YEAR), RecordAdded(PRIZE), noted)
    trackers.when(Trackers.remove_tracker, TRACKER).then(
        PrivateNotesEdited("prize", "prize", "private_notes", value=None, previous="Secret"),
        RecordRemoved(PRIZE),
        FieldRemoved(YEAR),
        TrackerRemoved(TRACKER),
    )


def test_the_first_section_starts_a_draft():
    draft = given(Draft).when(Draft.add_section, SECTION)
    draft.then(BriefStarted(Brief(id=ONLY, position=1)), SectionAdded(replace(SECTION, position=2)))


def test_a_change_to_the_text_withdraws_the_sign_off():
    draft = given(Draft, BriefStarted(SIGNED_OFF), SectionAdded(SECTION))
    draft.when(Draft.edit_section, "section", body="She won.").then_nothing()
    rewritten = SectionEdited("section", "Awards", "body", value="She lost.", previous="She won.")
    draft.when(Draft.edit_section, "section", body="She lost.").then(rewritten, sign_off_withdrawn())

    draft = given(Draft, BriefStarted(SIGNED_OFF), SectionAdded(SECTION))
    draft.when(Draft.remove_section, "section").then(SectionRemoved(SECTION), sign_off_withdrawn())


def test_a_review_needs_a_draft_and_replaces_the_last_ones_findings():
    given(Draft).when(Draft.review, [], NOW).then_refused("draft_not_found")
    draft = given(Draft, BriefStarted(SIGNED_OFF), FindingAdded(FINDING)).when(Draft.review, [], NOW)
    draft.then(BriefEdited(ONLY, ONLY, "reviewed_at", value=NOW, previous=None), FindingRemoved(FINDING))


def test_a_new_draft_replaces_all_of_the_old():
    draft = given(Draft, BriefStarted(SIGNED_OFF), SectionAdded(SECTION), FindingAdded(FINDING))
    draft.when(Draft.replace, [], NOW).then(
        FindingRemoved(FINDING),
        SectionRemoved(SECTION),
        BriefDiscarded(SIGNED_OFF),
        BriefStarted(Brief(id=ONLY, position=7, generated_at=NOW)),
    )
