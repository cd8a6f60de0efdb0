from collections.abc import Iterator, Sequence

from attestary.domain.errors import NotFound
from attestary.domain.library.exports import Exporter
from attestary.domain.log.read_model import Reader
from attestary.projections.library.articles import all_published, published_by_id


def library_export(reader: Reader, exporter: Exporter) -> Iterator[bytes]:
    """Every published article, made as it is read."""
    return exporter.chunks([(row.id, row.record) for row in page] for page in all_published(reader))


def articles_export(reader: Reader, exporter: Exporter, ids: Sequence[str]) -> bytes:
    found = published_by_id(reader, ids)
    if missing := [one for one in ids if one not in found]:
        raise NotFound("article_not_found", f"These are not among the published articles: {', '.join(missing)}.")
    return b"".join(exporter.chunks([{row.id: row.record for row in found.values()}.items()]))
