import pytest

from attestary.infra.docx.symbols import symbol_text


@pytest.mark.parametrize(
    ("font", "stored", "shown"),
    [
        ("Symbol", "5 m\u00a0a", "5 μ\u00a0α"),
        ("SYMBOL", "\uf0b1\uf0b0\uf06d³", "±°μ≥"),
        ("Symbol", "β≤", "β≤"),
        ("Wingdings", "\uf0fcJŸ", "✓☺•"),
        ("Segoe UI Symbol", "m\uf0b1", "m\uf0b1"),
        ("", "m", "m"),
    ],
)
def test_a_symbol_font_gives_the_signs_that_it_shows(font, stored, shown):
    assert symbol_text(font, stored) == shown
