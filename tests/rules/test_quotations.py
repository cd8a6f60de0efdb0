"""Which words a letter quotes from which exhibit, and whether a page bears them out."""

import pytest

from attestary.domain.cases.prose import prose_of_html
from attestary.domain.cases.quotations import CitedProse
from attestary.domain.files.page_search import PageQuery, searchable
from attestary.domain.files.page_text import PageText
from attestary.domain.quotations.matching import Source
from attestary.domain.quotations.pattern import pattern_of

Q = "her work changed the field"

ATTRIBUTIONS = {
    f"He wrote that “{Q}.” Exhibit 4 at 2.": ["4 at 2"],
    f'He wrote that "{Q}" (Ex. 4, p. 2).': ["4 at 2"],
    f"He wrote that ‘{Q}’ (Exhibit 4).": ["4"],
    f"The judges' chair wrote that '{Q}' (Exhibit 4).": ["4"],
    f"“{Q}.” See Exhibit 4 at 2; see also Exhibit 5.": ["4 at 2, 5"],
    f"“{Q}” (emphasis added) (Exhibit 4 at 2-3).": ["4 at 2 3"],
    f"Exhibit 4 at 2 states: “{Q}.”": ["4 at 2"],
    f"See Ex. 4 at 2 (“{Q}”); Ex. 5 at 1 (“{Q}”).": ["4 at 2", "5 at 1"],
    f"Exhibit 3 says “{Q}”, and Exhibit 4 says “{Q}”.": ["3", "4"],
    f"Exhibit 3 says “{Q}.” Exhibit 4 shows her prize.": ["3"],
    f"Exhibit 3 says “{Q}.” Exhibit 4, a letter, says “{Q}.”": ["3", "4"],
    f"Exhibit 3 is a prize, and Dr. A. Lee says “{Q}” and “{Q}.” Exhibit 4.": ["4", "4"],
    f"“{Q},” the dean wrote in Exhibit 4 at 1.": ["4 at 1"],
    f"“{Q}.” Ex. 4 at 2. “{Q}.” Id. at 3. “{Q}.” Id.": ["4 at 2", "4 at 3", "4 at 3"],
    f"The dean knows her well (Exhibit 4). He writes that “{Q}.”": ["4"],
    f"He wrote “{Q}.” He has taught for years. Exhibit 4.": ["4"],
    f"He wrote that “{Q}.”⟦Letter of the dean, Exhibit 4 at 2.⟧ Also “{Q}.”⟦Id. at 3.⟧": ["4 at 2", "4 at 3"],
    f"She won.⟦The dean says “{Q}.” Ex. 4 at 2.⟧ See Exhibit 5.": ["4 at 2"],
    f"The dean writes (Exhibit 4 at 2):\n> {Q}.\nShe won (Exhibit 5).": ["4 at 2"],
    f"The dean writes:\n> {Q}.\nExhibit 4 at 2. She won.": ["4 at 2"],
    f"The dean writes:\n> {Q}. (Exhibit 4 at 2.)\nShe won.": ["4 at 2"],
    f"See Ex. 4 at 1. He adds:\n> {Q}.\n> Id. at 2.": ["4 at 2"],
    f"Exhibit 4 says:\n\n“{Q}.”": ["4"],
    f"He wrote “{Q} (Exhibit 4 at 2).": ["4 at 2"],
    # None of these is an exhibit's.
    f"She won (Exhibit 4). The rule asks for “{Q}.” 8 C.F.R. § 204.5(h)(3). “{Q}.” Id.": [],
    f"As Exhibit 4 shows, she has “{Q}.” Kazarian v. USCIS, 596 F.3d 1115.": [],
    f"The regulation requires “{Q}.” She won a prize (Exhibit 4).": [],
    f"Matter of Dhanasar says:\n> {Q}.\nExhibit 4 shows just that.": [],
    "The dean (the “Referee”) (Exhibit 4) knows her.": [],
    f"“{Q}.” Exhibit 2 to the prior petition.": [],
    f"She won (Exhibit 4).\nA proverb says “{Q}.”": [],
    'The 12" wafer is in Exhibit 4, as is the 8" one.': [],
    # An exhibit is near, but these may be the law's words, or the writer's.
    "She has “extraordinary ability” in her field, as Exhibit 4 shows.": ["4?"],
    f"The criterion of “{Q}” is met by her prize (Exhibit 4).": ["4?"],
}


@pytest.mark.parametrize("letter", ATTRIBUTIONS)
def test_a_quotation_is_held_to_the_exhibit_that_is_cited_for_it(letter):
    def told(quotation):
        cited = (f"{one.labels[0]} at {' '.join(map(str, one.pages))}" for one in quotation.references)
        return ", ".join(one.removesuffix(" at ") for one in cited) + "?" * (not quotation.is_certain)

    quotations = list(CitedProse(letter).quotations())
    assert [told(one) for one in quotations] == ATTRIBUTIONS[letter]
    assert {one.text.strip(".,") for one in quotations} <= {Q, "extraordinary ability"}


@pytest.mark.parametrize(
    ("letter", "quoted"),
    [
        ("“the “best” of ‘all’ time” (Ex. 1)", "the “best” of ‘all’ time"),
        ('"the \'best\' and "first" one" (Ex. 1)', "the 'best' and \"first\" one"),
        ("“One.\n\n“Two.” (Ex. 1)", "One. “Two."),
        ('"a line\nthat was wrapped" (Ex. 1)', "a line that was wrapped"),
        ("“as Exhibit 9 says⟦Ex. 1.⟧ it is”", "as Exhibit 9 says it is"),
        (prose_of_html("<blockquote><p>A &amp; <b>B</b></p><p>C</p></blockquote><p>Ex. 1.</p>"), "A & B C"),
    ],
)
def test_a_quotation_is_taken_whole(letter, quoted):
    assert [(one.text, one.references[0].labels) for one in CitedProse(letter).quotations()] == [(quoted, ["1"])]


PAGES = [
    PageText(
        "The committee’s ﬁrst award went to her well-\nknown and inter-\nnational study of 1,200 patients.3 It was\n"
        "not a notable risk, at 3.5% or -2 points. She is not qualified to judge. 她的研究改变了这个领域。\n"
        "We think that her method will re-\n3 See the report of 2019.\nPage 1 of 2"
    ),
    PageText("Office of the Dean\nplace all the others\nwithin ten years of 2019.4 So we think."),
]


@pytest.mark.parametrize(
    ("quotation", "is_true"),
    [
        ("the committee's first award went to her well-known and international study", True),
        ("study of 1200 patients. It was not", True),
        ("[t]he committee’s first award . . . [was for a] study of 1,200 patients", True),
        ("first award[s] went to [Dr. Lee’s] well known [sic] … study", True),
        ("her method will replace all the others", True),
        ("will replace all the others within ten years of 2019. So we think", True),
        ("研究改变了这个领域", True),
        ("研究改变了那个领域", False),
        ("the committee's first prize went", False),
        ("the committee's very first award", False),
        ("award went to well-known", False),
        ("first awards went", False),
        ("study of 1,300 patients", False),
        ("study of [2,000] patients", False),
        ("risk, at 35%", False),
        ("3.5% or 2 points", False),
        ("It was a notable risk", False),
        ("a not able risk", False),
        ("She is . . . qualified to judge", False),
        ("She [is] qualified to judge", False),
        ("award [never] went to her", False),
        ("is not [un]qualified", False),
        ("international study . . . first award", False),
        ("her method will within ten years", False),
    ],
)
def test_only_the_same_words_are_found(quotation, is_true):
    assert Source(PAGES).page_with(pattern_of(quotation), [1, 2]) == (1 if is_true else None)


@pytest.mark.parametrize(
    ("seen", "quoted", "if_sure", "if_doubtful"),
    [
        ("rnodern", "modern", True, True),
        ("2O19", "2019", True, True),
        ("|", "I", True, True),
        ("didnot", "did not", True, True),
        ("3 + 1", "3 ± 1", True, True),
        ("Pp", "p", False, True),
        ("tbe", "the", False, True),
        ("rescarxh", "research", False, True),
        ("compete", "complete", False, True),
        ("2018", "2019", False, False),
        ("now", "not", False, False),
        ("in", "on", False, False),
        ("prize", "prizes", False, False),
        ("typical", "atypical", False, False),
        ("increase", "decrease", False, False),
        ("important", "unimportant", False, False),
        ("good", "a good", False, False),
        ("a good", "good", False, False),
    ],
)
def test_ocr_may_slip_only_where_it_was_unsure(seen, quoted, if_sure, if_doubtful):
    def is_found(doubts):
        page = PageText(f"words {seen} follow", "ocr", doubts)
        return bool(Source([page]).page_with(pattern_of(f"words {quoted} follow"), [1]))

    assert (is_found(()), is_found(((6, 6 + len(seen)),))) == (if_sure, if_doubtful)


def test_a_header_between_two_columns_is_no_part_of_the_text():
    pages = [
        PageText("File 22\nThe start."),
        PageText("\n".join(["a line"] * 12 + ["of one\nFile 22\ncolumn\nNot So\nhere"])),
    ]
    found = [Source(pages).page_with(pattern_of(words), [2]) for words in ("of one column", "column here")]
    assert found == [2, None]


def test_the_numbers_in_a_pleadings_margin_are_no_words():
    page = PageText("\n".join(f"{number} line {letter}" for number, letter in enumerate("abcdefghijkl", 1)))
    assert Source([page]).page_with(pattern_of("line b line c"), [1]) == 1


@pytest.mark.parametrize(
    ("query", "pages"),
    [
        ("PRIZES", [1, 0]),
        ("gold prize", [1, 0]),
        ('"gold prize"', [0]),
        ("international", [0]),
        ("resume", [0]),
        ("премия", [2]),
        ("研究", [2]),
        ("究研", []),
        ("gold премия", []),
        ('" ( *', []),
    ],
)
def test_a_search_finds_words_and_phrases_in_any_script(query, pages):
    texts = ["An inter-\nnational gold prize, says her résumé.", "Prize on prize, of gold.", "Премия. 她的研究很好"]
    assert PageQuery(query).ranked([searchable(text).terms for text in texts]) == pages


def test_a_passage_is_taken_from_where_the_words_lie_together():
    page = searchable(f"A gold ring. {'Other words. ' * 40}The gold of her inter-\nnational prize. {'More. ' * 60}")
    for query in "prize gold", "national":
        assert "The gold of her international prize." in PageQuery(query).passage(page)
