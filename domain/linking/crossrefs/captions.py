"""Whether a label opens a caption, or only a sentence."""

import re
from typing import NamedTuple

from attestary.domain.linking.crossrefs.labels import Label
from attestary.domain.linking.paragraphs import BOLD, OBJECT
from attestary.domain.linking.passages import Passage

_CAPTION_GOES_ON = re.compile(r" {0,2}(?:[.:|\t\n]|-(?! ?\(\w\))|$)")
_SURELY_GOES_ON = re.compile(r"[.:] +[^\W\da-z]| - \w")
_ONLY_A_PARENTHESIS = re.compile(r" \([^()]{2,80}\)\s*$")
_CONTINUED = re.compile(r"(?i)\W{0,4}cont(?:inued|'d|d?\b)")
_VERB = re.compile(
    r"(?:\W{1,3}[a-z]\b){0,6}\W{0,4}(?:(?:below|above|also|and|to) |(?:shows?|is|are|ha(?:s|ve)|gives?|lists?|presents?"
    r"|illustrates?|depicts?|displays?|summari[sz]es?|compares?|provides?|reports?|zeigt|mostra|muestra|montre)\b"
    r"|所示|显示|给出|为|是|中|[はにを])"
)


class Neighbours(NamedTuple):
    previous: Passage
    passage: Passage
    following: Passage
    after_that: Passage  # APA gives a table's title a line of its own, under its label.


def is_continuation(passage: Passage, label: Label) -> bool:
    """A line such as "Table 2 (continued)" is neither a second caption nor a mention."""
    return label.start < 3 and bool(_CONTINUED.match(passage.text, label.end))


def is_beside_its_object(around: Neighbours, label: Label) -> bool:
    previous, passage, following, after_that = (one.source for one in around)
    near = [following, after_that] if len(passage.text) < 20 else [following]
    has_picture = any(one.follows_picture for one in (passage, *near)) or passage.container == "box"
    if label.kind == "tbl":
        return has_picture or any(one.container == "table" for one in (previous, passage, *near))
    return has_picture or (label.kind == "eq" and OBJECT in previous.text + passage.text)


def is_caption(around: Neighbours, label: Label) -> bool:
    """Captions read "Figure 1. Sites" or "Figure 1 Sites", and prose "Figure 1 shows"."""
    passage = around.passage
    role, text = passage.source.role, passage.text
    if passage.baseline[: label.start].strip(f" \t\n{OBJECT}"):  # A line break may stand in for a new paragraph.
        return passage.before(label.start, 3).rstrip(" ").endswith("\n") and bool(
            _SURELY_GOES_ON.match(text, label.end)
        )
    if is_continuation(passage, label):
        return False
    rest = text[label.end : label.end + 20].strip()
    if role == "caption" or (role == "heading" and not rest[:1].islower()):
        return True
    is_placed = is_beside_its_object(around, label)
    is_sentence = _VERB.match(text, label.end) and not (rest.startswith(":") or (is_placed and rest.startswith(".")))
    if is_sentence or (passage.source.container == "table" and not rest):
        return False
    if label.kind in ("sec", "app", "eq") and len(text) > 150:
        return label.kind == "eq" and is_placed and bool(_SURELY_GOES_ON.match(text, label.end))
    is_bold_alone = passage.has(BOLD, label.start) and not passage.has(BOLD, label.items[-1].number_end + 2)
    is_title = not rest[:1].islower() and (is_bold_alone or rest[:1].isalpha())
    is_no_sentence = is_placed and len(text) < 150 and not text.rstrip().endswith((".", ":"))
    goes_on = _CAPTION_GOES_ON.match(text, label.end) or _ONLY_A_PARENTHESIS.match(text, label.end)
    return is_title or is_no_sentence or bool(goes_on)
