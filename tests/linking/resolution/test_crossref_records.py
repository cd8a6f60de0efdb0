import pytest

from attestary.domain.linking.resolution.works import Name, Notice
from attestary.infra.crossref.records import read_works
from tests.fakes.crossref import SOUND, update
from tests.linking.resolution.samples import work_of


def test_all_notices_are_read_and_one_from_two_sources_is_merged() -> None:
    updates = [
        update("erratum", "10.5555/c", 2020),
        update("retraction", "10.5555/r", 2022),
        update("retraction", "10.5555/R", 2021, source="retraction-watch"),
        update("new_version", "10.5555/v", 2023),
    ]
    assert work_of(updated_by=updates).notices == (
        Notice("correction", "10.5555/c", "2020-03-01"),
        Notice("retraction", "10.5555/r", "2022-03-01"),
    )


@pytest.mark.parametrize(
    "title",
    [
        "RETRACTED: Kelp",
        "RETRACTED ARTICLE: Kelp",
        "Withdrawn: Kelp",
        "[Retracted] Kelp",
        "Kelp (Retracted)",
        "RETRACTED Kelp",
    ],
)
def test_a_marked_title_is_a_retraction(title: str) -> None:
    work = work_of(title=[title])
    assert (work.is_retracted, work.title) == (True, "Kelp")


@pytest.mark.parametrize("title", ["Retracted publications in medicine", "RETRACTED NIPPLES", "Withdrawn-shy children"])
def test_a_title_about_retraction_is_none(title: str) -> None:
    assert not work_of(title=[title]).is_retracted


def test_a_retraction_notice_is_not_itself_retracted() -> None:
    notice = work_of(title=["Retracted: Kelp"], update_to=[update("retraction", "10.5555/kelp", 2022)])
    assert (notice.is_notice, notice.is_retracted) == (True, False)


def test_a_work_may_be_withdrawn_in_place() -> None:
    work = work_of(update_to=[update("withdrawal", SOUND["DOI"], 2022)])
    assert (work.is_notice, work.is_retracted) == (False, True)


def test_markup_is_reduced_to_what_csl_knows() -> None:
    work = work_of(title=["CO\n   <sub>2</sub> &amp; <mml:mi a='b'>p</mml:mi> < 1 in &lt;em&gt;Zostera&lt;/em&gt;\x0b"])
    assert work.rich_title == "CO<sub>2</sub> & p < 1 in <i>Zostera</i>"
    assert work.title == "CO2 & p < 1 in Zostera"


def test_people_and_organisations_are_told_apart() -> None:
    authors = [{"family": "OKAFOR", "given": "A."}, {"name": "Marsh Network"}, {"sequence": "additional"}]
    assert work_of(author=authors).authors == (Name("Okafor", "A."), Name("Marsh Network", is_organisation=True))


@pytest.mark.parametrize("odd", [None, 7, "text", [], [None], [[]], {}, {"date-parts": [[None]]}, [{"type": 1}]])
def test_any_field_may_have_any_shape(odd: object) -> None:
    fields = {*SOUND, "updated-by", "update-to", "editor", "subtitle", "institution", "journal-issue"} - {"DOI"}
    items = [SOUND | dict.fromkeys(fields, odd), odd, {"DOI": odd}]
    assert [(work.doi, work.year) for work in read_works({"items": items})] == [(SOUND["DOI"], None)]
