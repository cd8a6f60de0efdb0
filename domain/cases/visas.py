"""The petitions that a case can prepare. The summaries paraphrase the law; the cited text is what counts."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Literal

from msgspec import Struct


class Rule(Struct, frozen=True):
    """How many criteria must be met."""

    kind: Literal["atLeast", "all"]
    n: int


class Criterion(Struct, frozen=True):
    name: str  # Claims are stored under it, so it must never change.
    summary: str
    citation: str


class Visa(Struct, frozen=True, kw_only=True, omit_defaults=True, rename="camel"):
    id: str
    name: str
    full: str
    rule: Rule
    final_merits: bool  # Whether the whole record is weighed again after the count.
    major_award: bool = False  # Whether one major award can take the place of the criteria.
    offer: bool = False  # Whether an offer of a permanent post is part of the evidence.
    reqs: tuple[str, ...]
    citation: str
    note: str
    criteria: tuple[Criterion, ...]


def _criteria(source: str, *rows: tuple[str, str, str]) -> tuple[Criterion, ...]:
    return tuple(Criterion(name, summary, source + clause) for clause, name, summary in rows)


def _names(criteria: tuple[Criterion, ...]) -> tuple[str, ...]:
    return tuple(criterion.name for criterion in criteria)


_KAZARIAN = "Kazarian v. USCIS, 596 F.3d 1115 (9th Cir. 2010)"
_DHANASAR = "Matter of Dhanasar, 26 I&N Dec. 884 (AAO 2016)"

_AWARDS = "Prizes or awards for excellence in the field that are recognized nationally or internationally."
_MEMBERSHIPS = (
    "Membership of associations in the field that demand outstanding achievement, as recognized experts judge."
)
_PRESS = "Coverage of the person and their work in professional, major trade or other major media."
_JUDGING = "Having judged others' work in the same or an allied field, alone or on a panel."
_ARTICLES = "Authorship of scholarly articles in the field, in professional publications or other major media."

_EB1A = _criteria(
    "8 CFR 204.5(h)(3)",
    ("(i)", "Awards / prizes", _AWARDS),
    ("(ii)", "Memberships", _MEMBERSHIPS),
    ("(iii)", "Published material", _PRESS),
    ("(iv)", "Judging", _JUDGING),
    (
        "(v)",
        "Original contributions",
        "Original work in science, scholarship, art, athletics or business that is of major significance in the field.",
    ),
    ("(vi)", "Scholarly articles", _ARTICLES),
    ("(vii)", "Exhibitions / showcases", "The person's work has been shown at artistic exhibitions or showcases."),
    ("(viii)", "Leading / critical role", "A leading or critical role for organizations of distinguished reputation."),
    ("(ix)", "High salary", "A salary or other pay that has been high compared with that of others in the field."),
    ("(x)", "Commercial success", "Commercial success in the performing arts, shown by box office receipts or sales."),
)
_NIW = _criteria(
    f"{_DHANASAR}, prong ",
    ("1", "Merit and national importance", "The proposed endeavor has both substantial merit and national importance."),
    (
        "2",
        "Well positioned",
        "Education, skills, past success, plans and others' interest leave the person well positioned to advance it.",
    ),
    (
        "3",
        "Benefit of a waiver",
        "On balance, the United States gains by waiving the job offer, and with it the labor certification.",
    ),
)
_O1A = _criteria(
    "8 CFR 214.2(o)(3)(iii)(B)",
    ("(1)", "Awards / prizes", _AWARDS),
    ("(2)", "Memberships", _MEMBERSHIPS),
    ("(3)", "Published material", _PRESS),
    ("(4)", "Judging", _JUDGING),
    (
        "(5)",
        "Original contributions",
        "Original work in science, scholarship or business that is of major significance in the field.",
    ),
    ("(6)", "Scholarly articles", _ARTICLES),
    (
        "(7)",
        "Critical / essential role",
        "Employment in a critical or essential capacity by organizations of distinguished reputation.",
    ),
    ("(8)", "High salary", "A high salary or other pay, past or to come, shown by contracts or other reliable proof."),
)
_EB1B = _criteria(
    "8 CFR 204.5(i)(3)(i)",
    ("(A)", "Awards / prizes", "Major prizes or awards for outstanding achievement in the academic field."),
    ("(B)", "Memberships", "Membership of associations in the academic field that demand outstanding achievement."),
    ("(C)", "Published material", "What others have written about the person's work in professional publications."),
    ("(D)", "Judging", "Having judged others' work in the same or an allied academic field, alone or on a panel."),
    ("(E)", "Original contributions", "Original scientific or scholarly research that adds to the academic field."),
    (
        "(F)",
        "Scholarly books / articles",
        "Authorship in the field of scholarly books, or of articles in journals of international circulation.",
    ),
)

_ALL = (
    Visa(
        id="eb1a",
        name="EB-1A",
        full="Extraordinary Ability",
        rule=Rule("atLeast", 3),
        final_merits=True,
        major_award=True,
        reqs=_names(_EB1A),
        criteria=_EB1A,
        citation="8 CFR 204.5(h)(3)",
        note=(
            "One major, internationally recognized award can take the place of three criteria. Where the criteria do "
            "not readily apply to the occupation, comparable evidence may be given (8 CFR 204.5(h)(4)). No job offer "
            "is needed, but the person must show that they will go on working in the field (8 CFR 204.5(h)(5)). After "
            f"the count, the whole record must show sustained acclaim at the very top of the field: {_KAZARIAN}."
        ),
    ),
    Visa(
        id="niw",
        name="EB-2 NIW",
        full="National Interest Waiver",
        rule=Rule("all", len(_NIW)),
        final_merits=False,
        reqs=_names(_NIW),
        criteria=_NIW,
        citation=_DHANASAR,
        note=(
            "The person must first qualify for EB-2, by an advanced degree or its equivalent or by exceptional ability "
            "(8 CFR 204.5(k)). No job offer is needed. Even with all three prongs met, the waiver is discretionary."
        ),
    ),
    Visa(
        id="o1a",
        name="O-1A",
        full="Extraordinary Ability (Nonimmigrant)",
        rule=Rule("atLeast", 3),
        final_merits=True,
        major_award=True,
        reqs=_names(_O1A),
        criteria=_O1A,
        citation="8 CFR 214.2(o)(3)(iii)",
        note=(
            "One major, internationally recognized award can take the place of three criteria (8 CFR "
            "214.2(o)(3)(iii)(A)). Where a criterion does not readily apply to the occupation, comparable evidence may "
            "be given (8 CFR 214.2(o)(3)(iii)(C)). An employer or agent files the petition, with an advisory opinion "
            "(8 CFR 214.2(o)(2) and (5)). After the count, the evidence is weighed in its totality (USCIS Policy "
            "Manual, volume 2, part M, chapter 4)."
        ),
    ),
    Visa(
        id="eb1b",
        name="EB-1B",
        full="Outstanding Professor or Researcher",
        rule=Rule("atLeast", 2),
        final_merits=True,
        offer=True,
        reqs=_names(_EB1B),
        criteria=_EB1B,
        citation="8 CFR 204.5(i)(3)",
        note=(
            "The person also needs three years of teaching or research in the field (8 CFR 204.5(i)(3)(iii)), and an "
            "offer of a tenured, tenure-track or permanent research post from the employer who files (8 CFR "
            "204.5(i)(3)(iv)). Where the criteria do not readily apply, comparable evidence may be given (8 CFR "
            "204.5(i)(3)(ii)). After the count, the whole record must show international recognition as outstanding, "
            f"by the two steps of {_KAZARIAN}."
        ),
    ),
)

VISAS: Mapping[str, Visa] = MappingProxyType({visa.id: visa for visa in _ALL})
