"""PubMed's XML, as efetch and the baseline files give it, and EndNote's."""

from collections.abc import Iterator
from typing import IO

from lxml import etree

from attestary.domain.errors import Malformed
from attestary.domain.library.markup import raised
from attestary.infra.library.formats.dialects import pmid_among
from attestary.infra.library.formats.rows import Row

Element = etree._Element

_WORKS = ("PubmedArticle", "PubmedBookArticle", "record")


def xml_rows(data: IO[bytes]) -> Iterator[Row]:
    is_known = False
    try:
        for _, work in etree.iterparse(data, tag=_WORKS, resolve_entities=False, no_network=True, load_dtd=False):
            if work.tag != "record" or work.find("titles") is not None or work.find("ref-type") is not None:
                is_known = True
                yield from [_endnote_row(work)] if work.tag == "record" else _pubmed_rows(work)
            work.clear()
            while (parent := work.getparent()) is not None and work.getprevious() is not None:
                del parent[0]
    except etree.XMLSyntaxError as error:
        raise Malformed("invalid_xml", f"The XML cannot be read: {error.msg}.") from None
    if not is_known:
        raise Malformed("unknown_format", "This XML holds no PubmedArticle and no EndNote record.")


def _pubmed_rows(work: Element) -> Iterator[Row]:
    line, types = work.sourceline or 0, _each(work, ".//PublicationType")
    notices = "*/CommentsCorrectionsList/CommentsCorrections"
    is_retracted = "Retracted Publication" in types or bool(_each(work, f"{notices}[@RefType='RetractionIn']"))
    fields = {
        "pmid": _first(work, "*/PMID"),
        # The ids of the works that it cites lie deeper, under ReferenceList.
        "doi": _first(work, "*/ArticleIdList/ArticleId[@IdType='doi']", "*/Article/ELocationID[@EIdType='doi']"),
        "title": _first(work, ".//ArticleTitle", ".//VernacularTitle", ".//BookTitle"),
        "abstract": [_section(part) for part in work.iterfind(".//Abstract/AbstractText")],
        "authors": [_author(author) for author in work.iterfind(".//AuthorList/Author")],
        "year": _first(work, ".//PubDate/Year", ".//PubDate/MedlineDate", ".//ArticleDate/Year"),
        "journal": _first(work, ".//Journal/Title", ".//Journal/ISOAbbreviation", ".//BookTitle"),
        "volume": _first(work, ".//JournalIssue/Volume"),
        "issue": _first(work, ".//JournalIssue/Issue"),
        "pages": _first(work, ".//Pagination/MedlinePgn", ".//Pagination/StartPage"),
        "topics": _each(work, ".//MeshHeading/DescriptorName") + _each(work, ".//KeywordList/Keyword"),
        "type": "article" if work.tag == "PubmedArticle" else "book",
        "retracted": is_retracted,
    }
    yield Row(line, list(fields.items()))
    for pmid in _each(work, f"{notices}[@RefType='RetractionOf']/PMID"):
        yield Row(line, [("pmid", pmid), ("retracted", True)])


def _endnote_row(work: Element) -> Row:
    links, kind = _each(work, "urls/*/url"), work.find("ref-type")
    database = " ".join(_each(work, "remote-database-name") + _each(work, "remote-database-provider"))
    fields = {
        "title": _first(work, "titles/title"),
        "abstract": _first(work, "abstract"),
        "authors": _each(work, "contributors/authors/author"),
        "year": _first(work, "dates/year", "dates/pub-dates/date"),
        "journal": _first(work, "titles/secondary-title", "periodical/full-title", "titles/alt-title"),
        "volume": _first(work, "volume"),
        "issue": _first(work, "issue", "number"),
        "pages": _first(work, "pages"),
        "doi": _first(work, "electronic-resource-num"),
        "pmid": pmid_among(links + _each(work, "notes"), accession=_first(work, "accession-num"), database=database),
        "link": next((link for link in links if link.startswith("http")), ""),
        "topics": _each(work, "keywords/keyword"),
        "type": None if kind is None else kind.get("name"),
    }
    return Row(work.sourceline or 0, list(fields.items()))


def _each(work: Element, path: str) -> list[str]:
    return [_text(element) for element in work.iterfind(path)]


def _first(work: Element, *paths: str) -> str:
    return next((text for path in paths for text in _each(work, path) if text), "")


def _text(element: Element) -> str:
    for part in element.iter("sup", "style"):
        if part.text and (part.tag == "sup" or "superscript" in part.get("face", "")):
            part.text = raised(part.text) or part.text
    return " ".join("".join(element.itertext()).split())


def _section(part: Element) -> str:
    label = part.get("Label", "")
    return f"{label}: {_text(part)}" if label and label != "UNLABELLED" else _text(part)


def _author(author: Element) -> str:
    parts = ((author.find(tag)) for tag in ("CollectiveName", "LastName", "ForeName"))
    return ", ".join(_text(part) for part in parts if part is not None)
