"""Finds a model's fields in the text. A model cannot count characters, so it is never asked for offsets."""

import re
from collections.abc import Collection, Iterable
from typing import Annotated, Literal, get_args

from msgspec import Meta, Struct

from attestary.domain.documents.yjs.updates import utf16_length

FieldType = Literal["date", "name", "amount", "custom"]

FIELD_TYPES: tuple[FieldType, ...] = get_args(FieldType)


class Sighting(Struct):
    type: Annotated[str, Meta(extra_json_schema={"enum": list(FIELD_TYPES)})]
    value: str
    confidence: float = 0.5


class Sightings(Struct):
    fields: list[Sighting]


class DetectedField(Struct):
    type: FieldType
    value: str
    start: int
    end: int
    confidence: float


def located(text: str, sightings: Iterable[Sighting], wanted: Collection[FieldType]) -> list[DetectedField]:
    """Every occurrence, in order. Of two that overlap the longer stays, and a value that the text lacks is dropped."""
    taken = bytearray(len(text))
    found: list[tuple[int, int, FieldType, float]] = []
    for sighting in sorted(sightings, key=lambda one: -len(one.value)):
        kind = next((known for known in FIELD_TYPES if known == sighting.type.lower()), FIELD_TYPES[-1])
        for start, end in _spans(text, sighting.value) if kind in wanted else ():
            if not any(taken[start:end]):
                taken[start:end] = b"\x01" * (end - start)
                found.append((start, end, kind, min(1.0, max(0.0, sighting.confidence))))
    fields, at, offset = [], 0, 0
    for start, end, kind, confidence in sorted(found):
        at, offset, value = start, offset + utf16_length(text[at:start]), text[start:end]
        fields.append(DetectedField(kind, value, offset, offset + utf16_length(value), confidence))
    return fields


def _spans(text: str, value: str) -> list[tuple[int, int]]:
    if not (words := value.split()):
        return []
    pattern = re.sub("['’]", "['’]", r"\s+".join(map(re.escape, words)))
    # Not inside a longer word or number. Scripts that have no spaces have no such edges.
    if re.match("[0-9A-Za-z]", words[0]):
        pattern = rf"(?<![0-9A-Za-zÀ-ɏ])(?!(?<=\d[.,])\d){pattern}"
    if re.match("[0-9A-Za-z]", words[-1][-1]):
        pattern += r"(?![0-9A-Za-zÀ-ɏ])(?!(?<=\d)[.,]\d)"
    return [match.span() for match in re.finditer(pattern, text)]
