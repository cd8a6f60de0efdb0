"""Renumbering and sorting as tracked changes, read back by pandoc with the changes accepted and rejected."""

import random

import pypandoc
import pytest

from attestary.commands.linking.manuscripts import link_manuscript
from attestary.infra.docx.revisions import accept_all
from tests.linking.documents import (
    REVISION,
    W,
    codes,
    docx,
    field,
    links,
    numbered_references,
    paragraph,
    part,
    run,
    scan,
    texts,
)

ZIGZAG = [("Lind", 2018), ("Moss", 2019), ("Nagy", 2020), ("Oren", 2020), ("Park", 2020), ("Abel", 2021)]


def renumbered(data):
    return link_manuscript(scan(data, renumber=True))


def read(data, changes, folder):
    (path := folder / "read.docx").write_bytes(data)
    return pypandoc.convert_file(path, "plain", extra_args=[f"--track-changes={changes}", "--wrap=none"]).split("\n\n")


def test_numbers_follow_first_mention_and_rejecting_gives_the_manuscript_back(tmp_path):
    data = docx("One [5], two [1–3] and [2, 5]; see Fig. 1.", "Figure 1. Map", *numbered_references(5))
    linked = renumbered(data)
    accepted = read(linked.docx, "accept", tmp_path)
    assert accepted[0] == "One [1], two [2–4] and [1, 3]; see Fig. 1."
    assert [line[:10] for line in accepted[3:]] == [f"{n}. Author{old}" for n, old in enumerate([5, 1, 2, 3, 4], 1)]
    assert read(linked.docx, "reject", tmp_path) == read(data, "accept", tmp_path)
    assert (links(linked.docx), linked.findings[0].code) == ([("1", "Figure 1. Map")], "renumbered")
    assert {one.get(f"{W}author") for one in part(linked.docx).iter(f"{W}ins", f"{W}del")} == {"Attestary"}


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("A [3], b [1]–[2], c [2], [3].", "A [1], b [2], [3], c [1], [3]."),
        ("Tides^{2} and mud^{1-3}, then silt^{1,3}.", "Tides1 and mud1-3, then silt2,3."),
        (
            paragraph("A [3]", f'<w:ins w:id="9" {REVISION}>{run(", b [1] and [2]")}</w:ins>', "."),
            "A [1], b [2] and [3].",
        ),
    ],
)
def test_citations_are_retyped_in_the_manuscripts_own_way(before, after):
    result = renumbered(docx(before, *numbered_references(3))).docx
    assert texts(accept_all(result).docx)[0] == after
    assert not part(result).findall(f".//{W}ins/{W}ins")


@pytest.mark.parametrize("seed", range(20))
def test_each_citation_still_means_the_same_works(seed):
    chance = random.Random(seed)
    groups = [sorted(chance.sample(range(1, 9), chance.randint(1, 4))) for _ in range(8)]
    data = docx(*(f"So {group}." for group in groups), *numbered_references(8))
    accepted = accept_all(renumbered(data).docx).docx
    lines = texts(accepted)
    authors = {int(line.partition(".")[0]): int(line.split()[1].removeprefix("Author")) for line in lines[9:]}
    assert list(authors) == list(range(1, 9))
    assert [sorted(authors[int(one)] for one in line[4:-2].split(",")) for line in lines[:8]] == groups
    assert "citation_out_of_order" not in codes(accepted)


def test_an_author_year_list_is_sorted(tmp_path):
    entries = [f"{name}, A. (2020). Tides. Coasts, 1, 1-9." for name in ("Vik", "Ito", "Roy", "Abel")]
    data = docx("So (Vik, 2020; Ito, 2020; Roy, 2020; Abel, 2020).", "# References", *entries)
    result = renumbered(data).docx
    assert texts(accept_all(result).docx)[2:] == sorted(entries)
    assert read(result, "reject", tmp_path) == read(data, "accept", tmp_path)


@pytest.mark.parametrize(
    ("blocks", "reason"),
    [
        (["A [2], b [1], c [7].", *numbered_references(2)], "First settle “7”"),
        (
            [paragraph("A ", field("ADDIN CSL_CITATION {}", "[2]"), " [1]."), *numbered_references(2)],
            "reference manager",
        ),
        ([paragraph("A [", field("REF x", "2"), "] [1]."), *numbered_references(2)], "links or fields"),
        (["A [2], b [1].", *numbered_references(2), "https://example.org/2"], "not one paragraph"),
        (["A [1], b [2].", *numbered_references(2)], "in order already"),
        (
            [
                "Marshes flood (Lind 2018; Moss 2019; Nagy 2020).",
                "References",
                *(f"{name} A ({year}) Tides. J Coast Ecol 1:1-9" for name, year in ZIGZAG),
                "Diet, as Nagy said, shapes growth (Lind 2018) and behaviour (Moss 2019).",
            ],
            "may be prose",
        ),
    ],
)
def test_what_cannot_be_renumbered_safely_is_left_and_the_reason_given(blocks, reason):
    linked = renumbered(docx(*blocks))
    assert [(finding.code, reason in finding.text) for finding in linked.findings] == [("not_renumbered", True)]
    assert next(part(linked.docx).iter(f"{W}ins", f"{W}del"), None) is None
