from attestary.domain.documents.assents import Assented, Assents
from attestary.domain.history.custody import Custody, HoldLifted, HoldPlaced
from attestary.domain.negotiation.exchanges import Exchange, Exchanged, ExchangeTakenBack, WordExchange
from tests.rules.scenario import given


def test_a_hold_needs_a_reason_and_is_placed_and_lifted_once():
    given(Custody).when(Custody.place_hold, " Claim ").then(HoldPlaced("Claim"))
    given(Custody).when(Custody.place_hold, " ").then_refused("invalid_text")
    given(Custody, HoldPlaced("Claim")).when(Custody.place_hold, "Claim").then_nothing()
    given(Custody, HoldPlaced("Claim")).when(Custody.lift_hold).then(HoldLifted())
    given(Custody, HoldPlaced("Claim"), HoldLifted()).when(Custody.lift_hold).then_nothing()


def test_each_person_assents_once():
    def assent(account_id):
        return Assented(account_id=account_id, version_id=7, number=1, sha256="ab")

    given(Assents, assent("ada")).when(Assents.give, assent("ada")).then_nothing()
    given(Assents, assent("ada")).when(Assents.give, assent("other")).then(assent("other"))


def test_a_receipt_is_undone_by_taking_it_back():
    receipt = Exchange(direction="receive", filename="Lease.docx", sha256="ab", proof_id=1)
    given(WordExchange).when(WordExchange.record, Exchanged(receipt)).when_undone().then(ExchangeTakenBack())
