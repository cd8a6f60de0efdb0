import re
from importlib import import_module
from inspect import isfunction
from pathlib import Path

import pytest

from attestary.api.areas import AREAS  # noqa: F401  It brings in every kind of aggregate.
from attestary.domain.billing.wallet import CreditsGranted, CreditsSpent, Wallet
from attestary.domain.log.aggregate import AGGREGATE_TYPES, Aggregate
from tests.rules.scenario import given


def has_rules(kind):
    """One with no methods is only a name for a stream."""
    own_classes = kind.__mro__[: kind.__mro__.index(Aggregate)]
    return any(isfunction(member) and name[0] != "_" for one in own_classes for name, member in vars(one).items())


def test_each_aggregate_with_rules_is_tested_here():
    tested = set()
    for file in set(Path(__file__).parent.glob("test_*.py")) - {Path(__file__)}:
        module = import_module(f"{__package__}.{file.stem}")
        tested |= {getattr(module, name) for name in re.findall(r"\bgiven\(\s*(\w+)", file.read_text())}
    assert set(filter(has_rules, AGGREGATE_TYPES.values())) == tested


@pytest.mark.parametrize(
    ("price", "wrong_claim"),
    [
        (1, lambda outcome: outcome.then_nothing()),
        (1, lambda outcome: outcome.then(CreditsSpent(1, "link", 5))),
        (1, lambda outcome: outcome.then(CreditsGranted(1, "link", 4))),
        (1, lambda outcome: outcome.then_refused("insufficient_credits")),
        (9, lambda outcome: outcome.then_nothing()),
        (9, lambda outcome: outcome.then_refused("another_code")),
    ],
)
def test_a_wrong_claim_fails(price, wrong_claim):
    outcome = given(Wallet, CreditsGranted(5, "gift", 5)).when(Wallet.spend, price, "link")
    with pytest.raises(AssertionError):
        wrong_claim(outcome)
