"""Citations by a key that the list prints before each entry, such as [Oko15]."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from attestary.domain.linking.bibliography.entries import Entry
from attestary.domain.linking.bibliography.names import key_of
from attestary.domain.linking.mentions import Mention, Verdict
from attestary.domain.linking.paragraphs import Place
from attestary.domain.linking.passages import Passage

_BRACKET = re.compile(r"\[([^][]+)\]")
_PART = re.compile(r"[^\s,;](?:[^,;]*[^\s,;])?")
_LOOKS_LIKE_A_KEY = re.compile(r"[A-Z][^\W\d]{1,12}\+?\d\d(?:\d\d)?[a-z]?")


def cite_keys(passages: Sequence[Passage], entries: Sequence[Entry]) -> Iterator[Mention]:
    by_key: dict[str, list[Entry]] = defaultdict(list)
    for entry in entries:
        if entry.item.key:
            by_key[key_of(entry.item.key)].append(entry)
    for passage in passages if by_key else ():
        for bracket in _BRACKET.finditer(passage.text):
            for part in _PART.finditer(passage.text, *bracket.span(1)):
                start = part.start() + part[0].rfind(" ") + 1 if key_of(part[0]) not in by_key else part.start()
                key = passage.text[start : part.end()]  # Without a "see" before it.
                if verdict := _judge(key, by_key.get(key_of(key), [])):
                    yield Mention(Place(passage.index, start, part.end()), "cite", verdict)


def _judge(key: str, alike: list[Entry]) -> Verdict | None:
    ids = [entry.id for entry in alike if entry.item.key == key] or [entry.id for entry in alike]
    if ids:
        return Verdict.among(ids, f"Several references have the key {key}.")
    return Verdict.unmatched(f"The bibliography has no key {key}.") if _LOOKS_LIKE_A_KEY.fullmatch(key) else None
