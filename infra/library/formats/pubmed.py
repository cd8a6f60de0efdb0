"""PubMed's XML, as efetch and the baseline files give it."""

from collections.abc import Iterator
from typing import IO

from lxml import etree

from attestary.domain.errors import Malformed
from attestary.infra.library.formats.rows import Row

Element = etree._Element

_WORKS = ("PubmedArticle", "PubmedBookArticle")


def pubmed_rows(data: IO[bytes]) -> Iterator[Row]:
    is_pubmed = False
    try:
        for _, work in etree.iterparse(data, tag=_WORKS, resolve_entities=False, no_network=True, load_dtd=False):
            is_pubmed = True
            yield from _rows(work)
            work.clear()
            while (parent := work.getparent()) is not None and work.getprevious() is not None:
                del parent[0]
    except etree.XMLSyntaxError as error:
        raise Malformed("invalid_xml", f"The XML cannot be read: {error.msg}.") from None
    if not is_pubmed:
        raise Malformed("unknown_format", "This XML holds no PubmedArticle.")


def _rows(work: Element) -> Iterator[Row]:
    def each(path: str) -> list[str]:
        return [_text(element) for element in work.iterfind(path)]

    def first(*paths: str) -> str:
        return next((text for path in paths for text in each(path) if text), "")

    line, types = work.sourceline or 0, each(".//PublicationType")
    notices = "*/CommentsCorrectionsList/CommentsCorrections"
    is_retracted = "Retracted Publication" in types or bool(each(f"{notices}[@RefType='RetractionIn']"))
    fields = {
        "pmid": first("*/PMID"),
        # The ids of the works that it cites lie deeper, under ReferenceList.
        "doi": first("*/ArticleIdList/ArticleId[@IdType='doi']", "*/Article/ELocationID[@EIdType='doi']"),
        "title": first(".//ArticleTitle", ".//VernacularTitle", ".//BookTitle"),
        "abstract": [_section(part) for part in work.iterfind(".//Abstract/AbstractText")],
        "authors": [_author(author) for author in work.iterfind(".//AuthorList/Author")],
        "year": first(".//PubDate/Year", ".//PubDate/MedlineDate", ".//ArticleDate/Year"),
        "journal": first(".//Journal/Title", ".//Journal/ISOAbbreviation", ".//BookTitle"),
        "topics": each(".//MeshHeading/DescriptorName") + each(".//KeywordList/Keyword"),
        "type": "article" if work.tag == "PubmedArticle" else "book",
        "retracted": is_retracted,
    }
    yield Row(line, list(fields.items()))
    for pmid in each(f"{notices}[@RefType='RetractionOf']/PMID"):
        yield Row(line, [("pmid", pmid), ("retracted", True)])


def _text(element: Element) -> str:
    return " ".join("".join(element.itertext()).split())


def _section(part: Element) -> str:
    label = part.get("Label", "")
    return f"{label}: {_text(part)}" if label and label != "UNLABELLED" else _text(part)


def _author(author: Element) -> str:
    parts = ((author.find(tag)) for tag in ("CollectiveName", "LastName", "ForeName"))
    return ", ".join(_text(part) for part in parts if part is not None)
