"""Gives articles their PDFs, which are read as a case's exhibits are."""

from typing import Literal, NamedTuple

from msgspec import structs

from attestary.commands.context import Context
from attestary.commands.files.keeping import keep_file
from attestary.commands.files.page_reading import FIRST_RUN_SECONDS, read_next_run
from attestary.commands.files.reading import intact_bytes
from attestary.commands.library.articles import change_articles, loaded, row_of
from attestary.commands.library.indexing import LibraryPorts, catch_up
from attestary.commands.library.intake import Outcome
from attestary.commands.ports.conversion import MAX_IMPORT_BYTES
from attestary.commands.ports.library_index import Search
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import SYSTEM
from attestary.domain.errors import Conflict, NotFound, TooLarge
from attestary.domain.files.page_text import PageText, Reading
from attestary.domain.files.stored_file import SealedFile
from attestary.domain.hashes import digest
from attestary.domain.library.article import Article
from attestary.domain.library.opening import Opening
from attestary.domain.library.record import Audience, FullText, Record
from attestary.domain.library.terms import terms_of
from attestary.domain.log.header import SYSTEM_TRAIL
from attestary.domain.log.read_model import Reader
from attestary.projections.library.articles import (
    ArticleRow,
    article_named,
    articles_in,
    articles_with,
    articles_with_file,
    surviving,
)
from attestary.projections.library.full_texts import readable_full_text

USUAL_AUDIENCE: Audience = "members"
RECORDS_FOR_A_TITLE = 3

MatchedBy = Literal["doi", "title", "file", "request"]


class OwnRecord(NamedTuple):
    id: str
    by: MatchedBy


class Attached(NamedTuple):
    article: ArticleRow
    outcome: Outcome
    matched_by: MatchedBy | None  # None if no record was found, so that one stands in.
    reading: Reading

    @property
    def warnings(self) -> list[str]:
        reading, pages = self.reading, ", ".join(map(str, self.reading.unreadable_pages))
        warnings = {
            "No record matches it, so one stands in. Correct that, or import the record and then the PDF again.": (
                self.matched_by is None
            ),
            f"It cannot be read: {reading.problem}": reading.problem,
            f"These pages are damaged, or OCR could not read them well or is not installed: {pages}.": pages,
            f"{reading.pages_read} pages are read so far. A worker reads the rest.": not reading.is_over,
        }
        return [warning for warning, applies in warnings.items() if applies]


def is_pdf(start: bytes) -> bool:
    return b"%PDF-" in start[:1024]


def add_full_text(
    context: Context, ports: LibraryPorts, data: bytes, *, filename: str, article: str = "", audience: Audience | None
) -> Attached:
    """To the `article` named, or else to the one that it is found to be. A long scan is then still to be read."""
    if len(data) > MAX_IMPORT_BYTES:
        raise TooLarge("too_large", "The file is over the limit of 50 MB.")
    named = article_named(context.reader, article) if article else None
    if held := [row for row in articles_with_file(context.reader, digest(data)) if not named or named.id == row.id]:
        return _add_again(context, ports, held[0], audience)

    run = ports.reading.reader.read_pages(data, "text.pdf", first=1, seconds=FIRST_RUN_SECONDS, finds_title=True)
    opening, reading = _opening(run.pages, filename), Reading().after(run)
    match: OwnRecord | None = OwnRecord(named.id, "request") if named else _match(context.reader, ports, opening)
    with ports.reading.files.staged(data) as file:

        def step(work: Work) -> Attached:
            target = loaded(work, match.id) if match else _stand_in(work, file, opening.guessed_record(run.title))
            if target.full_text and not named:
                message = f"This seems to be {target.key}, which has another PDF. Name the article to replace that."
                raise Conflict("has_full_text", message)
            keep_file(work, SYSTEM_TRAIL, file)
            shown_to = audience or (target.full_text.audience if target.full_text else USUAL_AUDIENCE)
            target.set_full_text(FullText(file.id, filename, file.sha256, run.page_count, shown_to))
            return Attached(row_of(work, target), "updated" if match else "added", match.by if match else None, reading)

        attached = context.commit(step)
    ports.reading.store.change(SYSTEM, ports.reading.texts.saving(SYSTEM_TRAIL, file.id, run, reading))
    catch_up(ports, [attached.article])
    return attached


def read_on(ports: LibraryPorts, row: ArticleRow) -> Reading | None:
    """Reads and indexes one more run of pages, if any is left. None if someone else is reading them."""
    assert row.full_text
    if not read_next_run(ports.reading, SYSTEM_TRAIL, row.full_text.file_id, "text.pdf"):
        return None
    catch_up(ports, [row])
    return ports.reading.texts.readings(SYSTEM_TRAIL, [row.full_text.file_id])[row.full_text.file_id]


def full_text_file(context: Context, ports: LibraryPorts, name: str) -> tuple[FullText, bytes]:
    full_text = readable_full_text(context.reader, context.caller, name)
    return full_text, intact_bytes(ports.reading.files, SYSTEM_TRAIL, full_text.file_id)


def full_text_page(context: Context, ports: LibraryPorts, name: str, number: int) -> PageText:
    full_text = readable_full_text(context.reader, context.caller, name)
    if not 1 <= number <= full_text.page_count:
        raise NotFound("page_not_found", f"The full text has pages 1 to {full_text.page_count}.")
    page = ports.reading.texts.page(SYSTEM_TRAIL, full_text.file_id, number)
    return page or PageText("", problem="This page has not been read yet.")


def _opening(pages: list[PageText], filename: str) -> Opening:
    return Opening([page.text for page in pages], filename, is_scan=any(page.origin != "text" for page in pages[:2]))


def _match(reader: Reader, ports: LibraryPorts, opening: Opening) -> OwnRecord | None:
    searches = (Search(text, terms_of(text), RECORDS_FOR_A_TITLE, is_rough=True) for text in opening.possible_titles())
    streams = {hit.stream for search in searches for hit in ports.index.search(search).hits}
    found = (surviving(reader, row) for row in articles_with(reader, dois=opening.dois) + articles_in(reader, streams))
    best = opening.best_of(
        (row.id, row.record) for row in found if row and not (row.is_removed or row.record.is_guessed)
    )
    return OwnRecord(*best) if best else None


def _stand_in(work: Work, file: SealedFile, record: Record) -> Article:
    """A DOI that another work has is one that this one cites or shares."""
    article = work.load(Article, SYSTEM_TRAIL, f"pdf-{file.sha256[:16]}")
    if article.is_barred or article.merged_into:
        raise Conflict("article_removed", f"This was {article.key}, which was removed or merged. Name its article.")
    if record.doi and any(row.id != article.key for row in articles_with(work, dois=[record.doi])):
        record = structs.replace(record, doi="")
    article.restore()
    article.describe(record)
    return article


def _add_again(context: Context, ports: LibraryPorts, row: ArticleRow, audience: Audience | None) -> Attached:
    """The record for which one stood in may have come since."""
    assert row.full_text
    texts, file, match = ports.reading.texts, row.full_text, None
    reading = texts.readings(SYSTEM_TRAIL, [file.file_id])[file.file_id]
    if row.record.is_guessed:
        match = _match(context.reader, ports, _opening(texts.pages(SYSTEM_TRAIL, file.file_id), file.filename))

    def step(work: Work) -> Attached:
        article = loaded(work, row.id)
        matched_by: MatchedBy | None = None if row.record.is_guessed else "file"
        if match and not (found := loaded(work, match.id)).full_text:
            found.absorb(article)
            article, matched_by = found, match.by
        if audience:
            article.set_audience(audience)
        return Attached(row_of(work, article), "updated" if work.has_events else "unchanged", matched_by, reading)

    return change_articles(context, ports, step)
