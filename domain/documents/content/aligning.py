"""Finds the least edit from the present content to content that arrives whole."""

import re

from attestary.domain.documents.content.flow import OPENERS, Flow, Form
from attestary.domain.documents.content.html_writing import tags_of
from attestary.domain.documents.content.schema import MARK_TAGS
from attestary.domain.documents.matching import Match, gaps, joined, shared_ends, shifted, text_matches, word_matches

_BLOCK = re.compile(f"[{OPENERS}][^{OPENERS}]*")


def aligned(old: Flow, new: Flow) -> Flow:
    """The new flow, in which whatever was there before has its old id."""
    ids, forms = list(new.ids), list(new.forms)
    for old_at, new_at, size in _common(old.chars, new.chars):
        ids[new_at : new_at + size] = old.ids[old_at : old_at + size]
        for start, end, was in old.runs(old_at, old_at + size):
            for first, last, form in new.runs(start + new_at - old_at, end + new_at - old_at):
                if form != was:
                    forms[first:last] = [_keeping_the_unseen(was, form, new.chars[first])] * (last - first)
    return Flow(new.chars, forms, ids)


def _common(old: str, new: str) -> list[Match]:
    """By blocks, then by words, then by letters where a word only grew or shrank."""
    found = text_matches(_BLOCK.findall(old), _BLOCK.findall(new))
    for compare in word_matches, _grown_or_shrunk:
        for old_gap, new_gap in gaps(found, len(old), len(new)):
            inner = compare(old[old_gap.start : old_gap.stop], new[new_gap.start : new_gap.stop])
            found += shifted(inner, old_gap.start, new_gap.start)
        found = joined(sorted(found))
    return found


def _grown_or_shrunk(old: str, new: str) -> list[Match]:
    head, tail = shared_ends(old, new)
    if head + tail < min(len(old), len(new)):
        return []
    return [Match(0, 0, head), Match(len(old) - tail, len(new) - tail, tail)]


def _keeping_the_unseen(old: Form, new: Form, sign: str) -> Form:
    """HTML does not show all that a live editor stores, so its silence removes nothing."""
    if old.type == new.type and tags_of(old, sign) == tags_of(new, sign):
        return Form(old.type, old.attrs, new.depth)
    if old.type == new.type == "text":
        return Form("text", {name: value for name, value in old.attrs.items() if name not in MARK_TAGS} | new.attrs)
    return new
