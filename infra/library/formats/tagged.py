"""The formats in which each line starts with a tag, and a line without one continues the last."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass

from attestary.infra.library.formats.rows import Fields, Row

Tags = dict[str, list[str]]

_LISTS = ("authors", "abstract", "topics", "type")


@dataclass(frozen=True, kw_only=True)
class TaggedFormat:
    opening: re.Pattern[str]  # A line by which a file is known to be of this format.
    line: re.Pattern[str]  # A tag and its value.
    start: str
    end: str = ""
    ends_at_a_gap: bool = False
    listed: Collection[str] = ()  # Tags whose further lines are further values.
    names: Mapping[str, str]  # The tags of each field, the better one first.
    worked_out: Callable[[Tags], Fields]  # What no tag gives as it is. It takes out the tags that it has used.
    retractions: Callable[[Tags], list[str]] = lambda _: []  # The PMIDs that a record is a notice of.

    def rows(self, lines: Iterator[str]) -> Iterator[Row]:
        tags: Tags = {}
        first, tag, is_after_gap = 0, "", False
        for number, line in enumerate(lines, 1):
            if found := self.line.fullmatch(line.rstrip()):
                tag = found[1]
                starts_again = tag == self.start and (tag in tags or not self._holds_a_work(tags))
                if tag == self.end or starts_again or (is_after_gap and self.ends_at_a_gap):
                    yield from self._rows_of(first, tags)
                    tags = {}
                if tag != self.end:
                    first = first if tags else number
                    tags.setdefault(tag, []).append((found[2] or "").strip())
            elif tags and line.strip():
                if tag in self.listed:
                    tags[tag].append(line.strip())
                else:
                    tags[tag][-1] += f" {line.strip()}"
            is_after_gap = not line.strip()
        if self._holds_a_work(tags) and self.end:
            yield Row(first, fault=f"The record has no `{self.end}` line, so the file may be cut short.")
        else:
            yield from self._rows_of(first, tags)

    def fields(self, tags: Tags) -> Fields:
        """A tag that means nothing here keeps its own name."""
        fields = self.worked_out(tags)
        for field, names in self.names.items():
            for values in (tags[tag] for tag in names.split() if tag in tags):
                fields.append((field, values if field in _LISTS else next(filter(None, values), "")))
        used = {tag for names in self.names.values() for tag in names.split()}
        return fields + [(tag, "".join(values)) for tag, values in tags.items() if tag not in used]

    def _holds_a_work(self, tags: Tags) -> bool:
        """The lines that open and close a file do not."""
        return not tags.keys().isdisjoint([self.start, *self.names["title"].split(), *self.names["authors"].split()])

    def _rows_of(self, line: int, tags: Tags) -> Iterator[Row]:
        if self._holds_a_work(tags):
            retracted = self.retractions(tags)
            yield Row(line, self.fields(tags))
            yield from (Row(line, [("pmid", pmid), ("retracted", True)]) for pmid in retracted)
