import pytest

from attestary.domain.library.checking import claims_in, violations_in
from attestary.domain.library.rules import Fact, Guardrail

FACTS = [
    Fact("waves", "Salt marshes cut wave height by 15-20% in 2014."),
    Fact("birds", "The estuary hosts 1.2 million birds.", keywords=("estuary", "birds"), tolerance=50_000),
]


@pytest.mark.parametrize(
    ("text", "verdicts"),
    [
        ("A salt marsh cuts wave height by 18 percent.", ["supported"]),
        ("Salt marshes cut wave height by between 15 and 20%.", ["supported"]),
        ("Salt marshes cut wave height by 60%. That is a lot.", ["contradicted"]),
        ("In 1990, salt marshes cut wave height by 60%.", ["unverified"]),
        ("Some 1,230,000 birds use the estuary. We saw 3 seals.", ["supported", "unverified"]),
        ("The estuary has 2 million birds.", ["contradicted"]),
        ("COVID-19 closed the estuary to those who watch birds.", []),
    ],
)
def test_claims_are_held_against_facts(text, verdicts):
    assert [claim.verdict for claim in claims_in(text, FACTS)] == verdicts


def test_a_guardrail_matches_whole_words_however_they_are_joined():
    rule = Guardrail("cures", ("miracle cure", "(sic)"), "No.")
    found = violations_in("A Miracle–cure (sic), but no miracle curette.", [rule])
    assert [(one.text, one.start) for one in found] == [("Miracle–cure", 2), ("(sic)", 15)]
