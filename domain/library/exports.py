"""Records as RIS, BibTeX and CSL JSON."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Literal, NamedTuple

import orjson

from attestary.domain.library.authors import Name, name_parts
from attestary.domain.library.record import Record

ExportFormat = Literal["ris", "bibtex", "csl-json"]


class _Kind(NamedTuple):
    ris: str
    bibtex: str
    csl: str
    container: str = "booktitle"  # BibTeX's field for what it appeared in.


_KINDS = {
    "book": _Kind("BOOK", "book", "book"),
    "proceedings": _Kind("CONF", "proceedings", "book"),
    "chapter": _Kind("CHAP", "incollection", "chapter"),
    "conference-paper": _Kind("CPAPER", "inproceedings", "paper-conference"),
    "report": _Kind("RPRT", "techreport", "report"),
    "thesis": _Kind("THES", "phdthesis", "thesis"),
    "other": _Kind("GEN", "misc", "document"),
}
_ARTICLE = _Kind("JOUR", "article", "article-journal", container="journal")
_ESCAPES = str.maketrans(
    {sign: f"\\{sign}" for sign in "&%$#_"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"{": r"\textbraceleft{}", "}": r"\textbraceright{}"}
)


def _ris(article_id: str, record: Record) -> str:
    first_page, _, last_page = record.pages.partition("-")
    tags = [
        ("TY", _KINDS.get(record.kind, _ARTICLE).ris),
        ("ID", article_id),
        ("TI", record.title),
        *(("AU", ", ".join(filter(None, name_parts(author)))) for author in record.authors),
        *(("PY", record.year), ("T2", record.journal), ("VL", record.volume), ("IS", record.issue)),
        *(("SP", first_page), ("EP", last_page), ("DO", record.doi), ("UR", record.link)),
        ("N1", record.pmid and f"PMID: {record.pmid}"),
        ("AB", " ".join(record.abstract.split())),
        *(("KW", topic) for topic in record.topics),
    ]
    return "".join(f"{tag}  - {value}\r\n" for tag, value in tags if value) + "ER  - \r\n\r\n"


def _bibtex(article_id: str, record: Record) -> str:
    kind = _KINDS.get(record.kind, _ARTICLE)
    fields = {
        "title": record.title and f"{{{_latex(record.title)}}}",  # The braces keep its capitals.
        "author": " and ".join(_bibtex_name(name_parts(author)) for author in record.authors),
        "year": record.year,
        kind.container: _latex(record.journal),
        "volume": _latex(record.volume),
        "number": _latex(record.issue),
        "pages": _latex(record.pages).replace("-", "--"),
        "doi": re.sub("[{}]", "", record.doi),
        "pmid": record.pmid,
        "url": record.link.translate({ord(sign): f"%{ord(sign):X}" for sign in "{}\\"}),
        "abstract": _latex(record.abstract),
        "keywords": _latex("; ".join(record.topics)),
    }
    lines = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items() if value)
    return f"@{kind.bibtex}{{{article_id},\n{lines}}}\n\n"


def _bibtex_name(name: Name) -> str:
    return _latex(f"{name.family}, {name.given}") if name.given else f"{{{_latex(name.family)}}}"


def _latex(text: str) -> str:
    """On one line. A doubled hyphen or quote would be read as one sign."""
    return re.sub(r"([-'`])(?=\1)", r"\1{}", " ".join(text.split()).translate(_ESCAPES))


def _csl_json(article_id: str, record: Record) -> str:
    names = map(name_parts, record.authors)
    item = {
        "id": article_id,
        "type": _KINDS.get(record.kind, _ARTICLE).csl,
        "title": record.title,
        "author": [name._asdict() if name.given else {"literal": name.family} for name in names],
        "issued": record.year and {"date-parts": [[record.year]]},
        "container-title": record.journal,
        "volume": record.volume,
        "issue": record.issue,
        "page": record.pages,
        "DOI": record.doi,
        "PMID": record.pmid,
        "URL": record.link,
        "abstract": record.abstract,
        "keyword": "; ".join(record.topics),
    }
    return orjson.dumps({name: value for name, value in item.items() if value}).decode()


class Exporter(NamedTuple):
    media_type: str
    extension: str
    entry: Callable[[str, Record], str]
    start: str = ""
    between: str = ""
    end: str = ""

    def chunks(self, pages: Iterable[Iterable[tuple[str, Record]]]) -> Iterator[bytes]:
        """No page is empty."""
        yield self.start.encode()
        for number, page in enumerate(pages):
            yield (self.between * bool(number) + self.between.join(self.entry(*one) for one in page)).encode()
        yield self.end.encode()


EXPORTERS: dict[ExportFormat, Exporter] = {
    "ris": Exporter("application/x-research-info-systems; charset=utf-8", "ris", _ris),
    "bibtex": Exporter("application/x-bibtex; charset=utf-8", "bib", _bibtex),
    "csl-json": Exporter("application/vnd.citationstyles.csl+json", "json", _csl_json, "[\n", ",\n", "\n]\n"),
}
