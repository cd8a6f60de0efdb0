"""Reads Crossref's JSON. Publishers deposit what they like, so any field may be absent or of another type."""

import html
import re
from typing import Any

from attestary.domain.linking.resolution.doi import normal_doi
from attestary.domain.linking.resolution.works import Name, Notice, NoticeKind, Work

Record = dict[str, Any]

_CSL_TYPES = {
    "book": "book",
    "book-chapter": "chapter",
    "book-part": "chapter",
    "book-section": "chapter",
    "dataset": "dataset",
    "dissertation": "thesis",
    "edited-book": "book",
    "journal-article": "article-journal",
    "monograph": "book",
    "posted-content": "article",
    "proceedings-article": "paper-conference",
    "reference-book": "book",
    "reference-entry": "entry-encyclopedia",
    "report": "report",
    "standard": "standard",
}
_NOTICE_KINDS: dict[str, NoticeKind] = {
    "retraction": "retraction",
    "removal": "retraction",
    "withdrawal": "retraction",
    "partial_retraction": "partial_retraction",
    "expression_of_concern": "expression_of_concern",
    "correction": "correction",
    "corrigendum": "correction",
    "erratum": "correction",
    "reinstatement": "reinstatement",
}
# A separator or capitals are needed: "Retracted publications in medicine" is an ordinary title.
_RETRACTION_MARK = re.compile(
    r"^(?i:(?:retracted|withdrawn)(?: article| chapter)?\s*(?::|[-–—] ))\s*"
    r"|^(?:RETRACTED|WITHDRAWN)(?: ARTICLE)?\s+(?=.*[a-z])"
    r"|\s*(?i:[\[(](?:retracted|withdrawn)(?: article[^\])]*)?[\])]):?\s*"
)
_TAG = re.compile(r"</?([a-zA-Z][\w:-]*)(?:\s[^<>]*)?/?>")
_CSL_TAGS = {"i": "i", "em": "i", "italic": "i", "b": "b", "strong": "b", "sub": "sub", "sup": "sup"}
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ufffe\uffff]")


def read_work(record: Record) -> Work | None:
    doi = normal_doi(_string(record.get("DOI")))
    if doi is None:
        return None
    rich_title = _full_title(record)
    title = _TAG.sub("", rich_title)
    own_updates = [update for update in _records(record.get("update-to")) if _doi_of(update) == doi]
    is_notice = not own_updates and any(map(_notice_kind, _records(record.get("update-to"))))
    notices = _notices(_records(record.get("updated-by")) + own_updates)
    if _RETRACTION_MARK.search(title) and not is_notice and all(each.kind != "retraction" for each in notices):
        notices += (Notice("retraction"),)
    institution = next((_text(each.get("name")) for each in _records(record.get("institution"))), "")
    count = record.get("is-referenced-by-count")
    return Work(
        doi=doi,
        kind=_CSL_TYPES.get(_text(record.get("type")), "document"),
        title=_RETRACTION_MARK.sub(" ", title).strip(),
        rich_title=rich_title,
        original_title=_text(record.get("original-title")),
        authors=_names(record.get("author")),
        editors=_names(record.get("editor")),
        years=_years(record),
        container=_container(record),
        short_container=_text(record.get("short-container-title")),
        # The institution is a preprint's server or a thesis's university, which is what an entry names.
        publisher=institution or _text(record.get("publisher")),
        place=_text(record.get("publisher-location")),
        volume=_text(record.get("volume")),
        issue=_text(record.get("issue")),
        pages=_text(record.get("page")) or _text(record.get("article-number")),
        citation_count=count if isinstance(count, int) else None,
        notices=notices,
        is_notice=is_notice,
    )


def read_works(message: Record) -> list[Work]:
    return [work for work in map(read_work, _records(message.get("items"))) if work]


def read_agency(message: Record) -> str:
    return next((_text(each.get("label") or each.get("id")) for each in _records(message.get("agency"))), "")


def _full_title(record: Record) -> str:
    title, subtitle = _rich_text(record.get("title")), _rich_text(record.get("subtitle"))
    return title if subtitle.casefold() in title.casefold() else f"{title.rstrip(':')}: {subtitle}"


def _container(record: Record) -> str:
    """A chapter lists its series first, and then its book."""
    titles = record.get("container-title")
    return _text(titles[-1:] if isinstance(titles, list) and record.get("type") == "book-chapter" else titles)


def _names(value: object) -> tuple[Name, ...]:
    names = []
    for person in _records(value):
        family, given = _text(person.get("family")), _text(person.get("given"))
        if family and given:
            names.append(Name(family.title() if family.isupper() else family, given, _text(person.get("suffix"))))
        elif whole := _text(person.get("name")) or family or given:
            names.append(Name(whole, is_organisation="name" in person))
    return tuple(names)


def _years(record: Record) -> tuple[int, ...]:
    dates = [record.get(field) for field in ("published-print", "issued", "published-online", "posted", "approved")]
    dates += [issue.get("published-print") for issue in _records(record.get("journal-issue"))]
    return tuple(dict.fromkeys(parts[0] for parts in map(_date_parts, dates) if parts))


def _notices(updates: list[Record]) -> tuple[Notice, ...]:
    """One notice may be reported by both the publisher and Retraction Watch, under different dates."""
    merged: dict[tuple[NoticeKind, str | None], Notice] = {}
    for update in updates:
        if kind := _notice_kind(update):
            date = "-".join(f"{part:02}" for part in _date_parts(update.get("updated")))
            merged.setdefault((kind, _doi_of(update)), Notice(kind, _doi_of(update), date or None))
    return tuple(merged.values())


def _notice_kind(update: Record) -> NoticeKind | None:
    return _NOTICE_KINDS.get(re.sub("[ -]", "_", _text(update.get("type")).lower()))


def _doi_of(update: Record) -> str | None:
    return normal_doi(_string(update.get("DOI")))


def _date_parts(date: object) -> list[int]:
    match date:
        case {"date-parts": [[int(), *_] as parts, *_]}:
            return [part for part in parts if isinstance(part, int)]
    return []


def _records(value: object) -> list[Record]:
    return [each for each in (value if isinstance(value, list) else [value]) if isinstance(each, dict)]


def _string(value: object) -> str:
    first = value[0] if isinstance(value, list) and value else value
    return str(first) if isinstance(first, str | int) else ""


def _text(value: object) -> str:
    return _TAG.sub("", _rich_text(value))


def _rich_text(value: object) -> str:
    """Text with only the tags that CSL knows. Deposits hold JATS and MathML, at times escaped twice."""
    marked = _TAG.sub(_csl_tag, html.unescape(html.unescape(_string(value))))
    unindented = re.sub(r"\n\s*(?=<su[bp]>)", "", marked)
    return " ".join(_UNPRINTABLE.sub(" ", unindented).split())


def _csl_tag(tag: re.Match[str]) -> str:
    name = _CSL_TAGS.get(tag[1].lower())
    return "" if name is None else f"</{name}>" if tag[0].startswith("</") else f"<{name}>"
