"""What a figure, table or section is called, reduced to one spelling."""

import re
from typing import NamedTuple

from attestary.domain.linking.graph import Kind

# For each series that is numbered on its own: its kind, and the words for it.
SERIES: dict[str, tuple[Kind, str]] = {
    "Figure": (
        "fig",
        r"fig(?:ur(?:e|a|en|er)?|uur)?s?|abb(?:ildung(?:en)?)?|afbeelding|рис(?:ун(?:ок|к(?:а[хм]?|[еиу]|ов)))?"
        r"|rys(?:un(?:ek|ku))?|obr(?:ázek)?|şekil|gambar|kuva|hình|[图圖図]|그림",
    ),
    "Scheme": ("fig", r"schemes?"),
    "Chart": ("fig", r"charts?"),
    "Plate": ("fig", r"plates?"),
    "Map": ("fig", r"maps?"),
    "Box": ("fig", r"box(?:es)?"),
    "Quadro": ("tbl", r"[qc]uadros?"),
    "Table": (
        "tbl",
        r"tab(?:le|la|lo|el[ai]?|ell(?:en?|a)?|ulka)?s?|tableaux?|tbls?|табл(?:иц(?:а[хм]?|[еыуяі]))?|taulukko|bảng|[表표]",
    ),
    "Equation": ("eq", r"eq(?:uation|n|u)?s?|formula[es]?|gleichung(?:en)?|équations?|ecuación|equação"),
    "Section": (
        "sec",
        r"sub-?sections?|sec(?:tion|t)?s?|chap(?:ter)?s?|§§?|abschnitte?|kapiteln?|cap[ií]tulos?|chapitres?|seção|sección",
    ),
    "Algorithm": ("alg", r"alg(?:orithm|o)?s?"),
    "Listing": ("lst", r"listings?|lst"),
    "Appendix": (
        "app",
        r"appendix(?:es)?|appendices|appx?|annexe?s?|anhang|anexos?|ap[êé]ndices?|bijlage|приложени[еия]",
    ),
    "Exhibit": ("app", r"exhibits?|exh?s?"),
}
_COUNTED = re.compile(r"(.*?)([0-9]+)")


class Name(NamedTuple):
    series: str  # "Figure", "Supplementary Table", "Figure 1 supplement" and so on.
    number: str

    @classmethod
    def of(cls, series: str, number: str) -> "Name":
        """Fig. S1, Supplementary Fig. 1 and Supplementary Fig. S1 are one figure; so are A1 and A.1."""
        if number[0].isdigit():
            return cls(series, number)
        number = re.sub(r"(?<=[A-Z])[.-](?=\d)", "", number)
        if re.match(r"S\d", number):
            return cls(f"Supplementary {series.rpartition(' ')[2]}", number[1:])
        return cls(series.removeprefix("Appendix ") if re.match(r"[A-Z]\d", number) else series, number)

    @property
    def is_supplementary(self) -> bool:
        return self.series not in SERIES or (self.number[0].isalpha() and self.number[-1].isdigit())

    def up_to(self, last: "Name") -> list["Name"]:
        """What a range holds besides its ends."""
        low, high = _COUNTED.fullmatch(self.number), _COUNTED.fullmatch(last.number)
        if not low or not high or low[1] != high[1] or self.series != last.series:
            return []
        inside = range(int(low[2]) + 1, int(high[2]))
        return [Name(self.series, f"{low[1]}{number}") for number in inside]

    def __str__(self) -> str:
        return f"{self.series} {self.number}"
