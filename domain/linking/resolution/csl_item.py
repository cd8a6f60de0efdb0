from typing import Any

from attestary.domain.linking.resolution.works import Name, Work

CslItem = dict[str, Any]


def csl_item(work: Work, year: int | None) -> CslItem:
    """The work as CSL-JSON, dated with the year under which it is cited."""
    item: CslItem = {
        "type": work.kind,
        "title": work.rich_title or work.title,
        "author": [_csl_name(name) for name in work.authors],
        "editor": [_csl_name(name) for name in work.editors],
        "issued": {"date-parts": [[year]]} if year else None,
        "container-title": work.container,
        "container-title-short": work.short_container,
        "publisher": work.publisher if work.kind != "article-journal" else None,
        "publisher-place": work.place,
        "volume": work.volume,
        "issue": work.issue,
        "page": work.pages,
        "DOI": work.doi,
    }
    return {variable: value for variable, value in item.items() if value}


def _csl_name(name: Name) -> dict[str, str]:
    if name.is_organisation:
        return {"literal": name.family}
    parts = {"family": name.family, "given": name.given, "suffix": name.suffix}
    return {part: text for part, text in parts.items() if text}
