import pytest

from attestary.domain.proofs.constraints import breaches
from attestary.domain.proofs.fields import FIELD_TYPES, Sighting, located
from attestary.domain.times import now_text
from attestary.infra.store.codec import decode_entry
from attestary.projections.proofs.artifacts import CheckRow, Standing
from attestary.projections.proofs.health import health_by_document
from attestary.projections.proofs.proofs import ProofRow


@pytest.mark.parametrize(
    ("original", "rewritten", "breach"),
    [
        ("One.\n\nTwo.", "First.\nSecond.", None),
        ("- a\n- b", "* x\n* y", None),
        ("Pay within 30 days.", "Remit within 60 days.", None),
        ("One.\nTwo.", "One and two.", "from 2 to 1"),
        ("# Title\nText", "## Title\nText", "Paragraph 1"),
        ("Intro\n(a) first", "Intro\n- first", "Paragraph 2"),
        ("| a | b |", "| a and b |", "Paragraph 1"),
        ("Pay $1,500.", "Pay $1,050.", "1,500 was lost"),
        ("Pay soon.", "Pay by 2031.", "2031 was added"),
        ("Dear {{name}},", "Dear Sir,", "{{name}} was lost"),
        ("See https://example.org/a.", "See our site.", "https://example.org/a was lost"),
        ("<b>Now</b>", "At once", "tags"),
    ],
)
def test_what_a_constrained_rewrite_may_change(original, rewritten, breach):
    found = breaches(original, rewritten, "Be formal, and make the 30 days 60.")
    assert breach in found[0] if breach else not found


@pytest.mark.parametrize(
    ("text", "values", "expected"),
    [
        ("Lee met Lee.", ["Lee"], [("Lee", 0), ("Lee", 8)]),
        ("Ann Lee", ["Lee", "Ann Lee"], [("Ann Lee", 0)]),
        ("5,000 or 1.5 or 5.", ["5"], [("5", 16)]),
        ("May\u00a01 for O’Neil", ["May 1", "O'Neil"], [("May\u00a01", 0), ("O’Neil", 10)]),
        ("由张伟签署", ["张伟", " "], [("张伟", 1)]),
    ],
)
def test_where_a_field_is_found(text, values, expected):
    fields = located(text, [Sighting("name", value) for value in values], FIELD_TYPES)
    assert [(field.value, field.start) for field in fields] == expected


def test_a_check_goes_stale_after_a_week():
    def condition(*checks):
        proof = ProofRow(1, "d", "export:pdf", "", "2020-01-01", "", "", "", 0, 0, "", "", "", None, "", {})
        [health] = health_by_document(["d"], [Standing(proof, check, False) for check in checks], now_text())
        return health.status, health.score

    fresh, old = CheckRow(1, "pass", checked_at=now_text()), CheckRow(1, "pass", checked_at="2020-01-02")
    assert condition(fresh) == ("healthy", 100)
    assert condition(fresh, old) == ("stale", 64)
    assert condition(fresh, CheckRow(1)) == ("unverified", 25)


def test_a_stored_proof_always_gives_the_same_packet():
    header = (
        '{"trail":"d","index":4,"stream":"proof:d:7","version":1,"type":"proof.recorded","schema":1,'
        '"time":"2026-01-02T03:04:05.000006Z","actor":"user:u","change":"c","digest":""}'
    )
    payload = (
        '{"id":7,"deed":{"action":"ai:compose","input":{"prompt":"é"},"output":{"text":"B"},"input_sha256":"aa",'
        '"output_sha256":"bb","call":{"provider":"p","model":"m","requestedModel":null,"system":"S","user":"é",'
        '"maxTokens":9,"seed":1,"temperature":0.0,"inputTokens":2,"outputTokens":3}}}'
    )
    assert decode_entry(header, payload, None).event.packet().decode() == (
        '{"actor":{"model":"m","provider":"p","type":"ai"},"docId":"d","hashes":{"input":"sha256:aa",'
        '"output":"sha256:bb"},"id":"7","input":{"prompt":"é"},"kind":"ai:compose","meta":{"elapsedMs":0,'
        '"eventIndex":4,"parameters":{"inputTokens":2,"maxTokens":9,"model":"m","outputTokens":3,"provider":"p",'
        '"requestedModel":null,"seed":1,"system":"S","temperature":0.0,"user":"é"},"requestedBy":"user:u"},'
        '"output":{"text":"B"},"timestamp":"2026-01-02T03:04:05.000006Z"}'
    )
