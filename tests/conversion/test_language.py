import pytest

from attestary.infra.conversion.exports.language import language_of
from tests.conversion.engines import as_pdf, opened

ENGLISH = "The tenant shall pay the rent on the first day of each month, and is liable for any damage."
GERMAN = "Der Mieter zahlt die Miete am ersten Tag des Monats und haftet für Schäden, die von ihm verursacht werden."


@pytest.mark.parametrize(
    ("text", "language"),
    [
        (ENGLISH, "en"),
        (ENGLISH * 1000, "en"),
        ("El inquilino pagará la renta el primer día del mes y responde por los daños.", "es"),
        ("Это договор, из которого следует, что арендатор вносит плату в срок и к его концу.", "ru"),
        ("借主は毎月一日に家賃を支払うものとする。", "ja"),
        ("承租人应于每月第一日支付租金并承担损失。", "zh"),
        (f"{ENGLISH} {GERMAN}", "und"),
        ("Mpangaji atalipa kodi siku ya kwanza ya kila mwezi na atawajibika kwa uharibifu.", "und"),
        ("", "und"),
    ],
    ids=lambda value: value[:12],
)
def test_a_language_is_named_only_where_it_is_clear(text, language):
    assert language_of(text) == language


@pytest.mark.parametrize(("text", "language"), [(GERMAN, "de"), ("Exhibit 4", "und")])
def test_a_pdf_is_tagged_with_its_language(text, language):
    assert opened(as_pdf(f"<p>{text}</p>")).root_object["/Lang"] == language
