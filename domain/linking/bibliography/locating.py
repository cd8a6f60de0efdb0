"""Where the reference lists are: under a heading in any common language, or wherever references stand in a row."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile, zip_longest

from msgspec import Struct

from attestary.domain.linking.bibliography.bylines import read_byline
from attestary.domain.linking.bibliography.dates import DATE
from attestary.domain.linking.bibliography.entries import Entry, read_entry
from attestary.domain.linking.bibliography.lists import KEY, TYPED_NUMBER, split_list
from attestary.domain.linking.paragraphs import BOLD
from attestary.domain.linking.passages import Passage

_HEADING = re.compile(
    r"(?:(?:chapter )?[\dIVX]{1,4}(?:\.\d{1,2})?[.):]?[\s-]{0,3})?"
    r"(?:(?:list of|selected?|supplementa\w{1,2}|additional|methods(?:-only)?|cited|SI) )?"
    r"(?:references?(?: list| cited| (?:and|&) (?:notes|links))?|notes and references|bibliography|sources|citations"
    r"|(?:works|literature|sources) (?:cited|consulted)|cited works|literature|källor|källförteckning"
    r"|r[ée]f[ée]rences(?: bibliographiques)?|bibliogra(?:ph|f)[ií][ea]|refer[eê]ncias(?: bibliogr[aá]ficas)?"
    r"|(?:literatur|quellen)(?:verzeichnis)?|referenzen|riferimenti(?: bibliografici)?|literatura(?: citada)?"
    r"|literatuur(?:lijst)?|referenties|referen[sc]er|referanser|litteratur|lähteet|piśmiennictwo|irodalom(?:jegyzék)?"
    r"|kaynak(?:ça|lar)|daftar pustaka|tài liệu tham khảo|(?:список )?литератур[аы]|література|βιβλιογραφία"
    r"|(?:список|перечень) (?:использ\w{4,8} )?(?:источников|литературы)(?: и (?:источников|литературы))?"
    r"|библиографи(?:я|ческий список)|список (?:використан\w{2} )?(?:джерел|літератури)|használt irodalom"
    r"|(?:literatur|quellen)-? ?und (?:literatur|quellen)verzeichnis|bronnen(?:lijst)?|obras citadas|sitografia"
    r"|(?:seznam )?(?:použit[áé] )?literatur[ay]|bibliograf[ií]a consultada|ouvrages cités|webogra(?:ph|f)[ií][ea]"
    r"|(?:references?|bibliography) (?:and|&) (?:references?|bibliography)|文献|参考資料|เอกสารอ้างอิง"
    r"|参 ?考 ?文 ?献|參考文獻|引用文献|참고 ?문헌|المراجع|منابع|מקורות)\s?[:.]?",
    re.IGNORECASE,
)
# With a slip or more words: "Referências biliográfica", "References and further reading".
_LIKE_A_HEADING = re.compile(r"(?i)[\d. ]{0,6}(?:r[ée]f[ée]r[eêé]nc|bibl?iogra)[^\W\d]{1,8}(?: [^\W\d]{1,16}){0,3}:?")
_ALSO_OVER_PROSE = re.compile(r"(?i)^[\W\d]*(?:sources|citations|reference|quellen|källor|li\w*ratu\w*|литература)\W*$")
_BACK_MATTER = re.compile(
    r"(?:acknowledge?ments?|appendi(?:x|ces)|annex|supplement\w{0,4}|supporting information|funding|(?:foot|end)?notes"
    r"|figures?|tables?|author contributions?|(?:competing|conflicts? of) interests?|received \d{1,2}"
    r"|(?:authors?'? )?biograph(?:y|ies)|about the authors?|data availability)\b[^.,]{0,60}$"
    r"|(?:fig(?:ure|\.)?|table) ?S?\d",
    re.IGNORECASE,
)
_DATE_AFTER_AUTHORS = re.compile(rf"[ .,(]{{0,3}}{DATE.pattern}(?P<stop>\)?\. )?")
_NOT_REFRESHED = "Automatic citation updates are disabled"  # Zotero's words, in place of the list.
_MOST_ODD_ENTRIES = 3
_LONGEST_ODD_ENTRY = 500  # Characters. What is longer, and does not read as a reference, is prose.
_SOURCE = re.compile(r"\d ?[:,(] ?[eA-Z]?\d|\bpp?\. ?\d|doi|https?:|Press\b")


class Bibliography(Struct, frozen=True):
    lists: tuple[tuple[Entry, ...], ...]  # A thesis may have one for each chapter.
    paragraphs: frozenset[int]

    @property
    def entries(self) -> list[Entry]:
        return [entry for entries in self.lists for entry in entries]


def find_bibliography(passages: Sequence[Passage]) -> Bibliography:
    flow = [p for p in passages if p.source.container in ("body", "table") and p.source.role != "contents"]
    flow = [passage for passage in flow if not passage.text.startswith(_NOT_REFRESHED)]
    blocks = list(_headed_blocks(flow)) or _unheaded_blocks(flow)
    lists, count = [], 0
    for block in blocks:
        entries: list[Entry] = []
        items, previous = split_list(block), None
        for item, following in zip_longest(items, items[1:]):
            previous = read_entry(f"b{count + 1}", item, previous)
            # Some styles give the authors a line of their own, and start each of their works with its year.
            if previous.date or not ((following and DATE.match(following.text)) or _is_remark(previous)):
                count += 1
                entries.append(previous)
        if entries:
            lists.append(tuple(entries))
    return Bibliography(tuple(lists), frozenset(passage.index for block in blocks for passage in block))


def _is_remark(entry: Entry) -> bool:
    """Such as "An asterisk marks the studies that were included"."""
    is_labelled = entry.item.number is not None or entry.item.key
    return not (is_labelled or entry.byline.is_personal or re.search(r"\d|[.:/] ?\w", entry.whole_text))


def _headed_blocks(flow: Sequence[Passage]) -> Iterator[list[Passage]]:
    starts = [at for at, passage in enumerate(flow) if _is_heading(passage)]
    known = [at for at in starts if _is_known_heading(flow[at])]
    for start, limit in zip(starts, [*starts[1:], len(flow)], strict=False):
        block = _block_under(flow[start], flow[start + 1 : limit])
        sample = block[:12]
        # "Literature" and "Sources" also head sections of prose, and a typed table of contents lists "References".
        is_last_or_styled = [start] == known[-1:] or flow[start].source.role == "heading"
        is_certain = (
            is_last_or_styled and _is_known_heading(flow[start]) and not _ALSO_OVER_PROSE.search(flow[start].text)
        )
        # No section of prose is a row of numbered paragraphs, most with a year or an address.
        is_listed = 2 * sum(_is_numbered(one) and _is_dated(one) for one in sample) > len(sample)
        test = _could_be_entry if is_certain or is_listed else is_entry
        if sample and 3 * sum(map(test, sample)) >= len(sample):
            yield block


def _is_heading(passage: Passage) -> bool:
    is_short_line = len(passage.text) < 60 and passage.source.container == "body"
    return is_short_line and (_is_known_heading(passage) or bool(_LIKE_A_HEADING.fullmatch(passage.text.strip())))


def _is_known_heading(passage: Passage) -> bool:
    """It may be in two languages: "References / Literatur"."""
    return all(_HEADING.fullmatch(part.strip()) for part in passage.text.split("/"))


def _block_under(heading: Passage, following: Sequence[Passage]) -> list[Passage]:
    block: list[Passage] = []
    for at, passage in enumerate(following):
        source = passage.source
        if block and _counts_on(block[-1], passage) and len(passage.text) > 40:
            block.append(passage)  # Whatever its style.
            continue
        if (
            source.role == "heading"
            and 0 < heading.source.level < source.level
            and not _BACK_MATTER.match(passage.text)
            and not _is_misstyled_entry(passage)
        ):
            continue  # "Primary sources", for example.
        is_table_after = block and source.container == "table" and block[0].source.container != "table"
        # Some lay out each entry's address in a table of its own.
        if _ends_list(passage) or (is_table_after and not any(map(_is_dated_line, following[at : at + 4]))):
            break
        block.append(passage)
    block = _without_text_after(block)
    while block and not _could_be_entry(block[-1]) and not (block[1:] and _goes_on(block[-2], block[-1])):
        block.pop()
    return block


def _without_text_after(block: list[Passage]) -> list[Passage]:
    """A list in a bibliography's style may be followed, with no heading, by a declaration or a template's advice."""
    styled = [at for at, passage in enumerate(block) if passage.source.role == "bibliography"]
    rest = block[styled[-1] + 1 :] if len(styled) > 4 else []
    if len(rest) < 3 or any(_reads_as_entry(one) or _counts_on(block[styled[-1]], one) for one in rest):
        return block
    return [*block[: styled[-1] + 1], *takewhile(_is_dated_line, rest)]


def _is_misstyled_entry(passage: Passage) -> bool:
    return _reads_as_entry(passage) or (
        len(passage.text) > 100 and _is_dated(passage) and passage.source.role == "heading"
    )


def _is_dated_line(passage: Passage) -> bool:
    """An address, or a line that opens with a name and a bracketed date."""
    opening = re.match(r"[^(\d]{2,150}\(", passage.text) if passage.source.container == "body" else None
    return passage.text.lstrip().startswith(("http", "www.")) or bool(
        opening and DATE.match(passage.text, opening.end())
    )


def _goes_on(entry: Passage, line: Passage) -> bool:
    return _is_dated(entry) and entry.text.rstrip()[-1].isalpha() and bool(re.match(r"[a-z]|\D+\d", line.text))


def _ends_list(passage: Passage) -> bool:
    if passage.source.role in ("heading", "title", "caption"):
        return not _is_misstyled_entry(passage)
    text = passage.text.strip()
    is_bold_line = len(text) < 60 and all(mark & BOLD for mark in passage.source.marks) and not _could_be_entry(passage)
    return is_bold_line or bool(_BACK_MATTER.match(text) and not is_entry(passage))


def _unheaded_blocks(flow: Sequence[Passage]) -> list[list[Passage]]:
    """The longest row of references, which may have an odd one here and there."""
    rows: list[list[Passage]] = [[]]
    odd: list[Passage] = []
    for passage in flow:
        continues_numbering = bool(rows[-1]) and not odd and _is_numbered(passage) and _is_numbered(rows[-1][-1])
        if is_entry(passage) or (continues_numbering and passage.source.role == "text"):
            rows[-1] += [*odd, passage]
            odd = []
        elif rows[-1] and len(odd) < _MOST_ODD_ENTRIES and _is_odd_entry(passage):
            odd.append(passage)
        elif rows[-1]:
            rows.append([])
            odd = []
    longest = max(reversed(rows), key=len, default=[])
    while longest and (at := flow.index(longest[0])) and _counts_on(flow[at - 1], longest[0]):
        longest.insert(0, flow[at - 1])  # A row may open with an entry that does not read as one.
    is_list = len(longest) > 1 or any(p.source.role == "bibliography" or p is flow[-1] for p in longest)
    return [longest] if is_list else []


def _counts_on(previous: Passage, passage: Passage) -> bool:
    one, other = (TYPED_NUMBER.match(each.source.number or each.text) for each in (previous, passage))
    return bool(one and other and int(one[1] or one[2]) + 1 == int(other[1] or other[2]))


def _is_odd_entry(passage: Passage) -> bool:
    if len(passage.text) > _LONGEST_ODD_ENTRY or _ends_list(passage):
        return False
    return _could_be_entry(passage) or read_byline(passage.text, None)[0].is_personal


def _is_numbered(passage: Passage) -> bool:
    return passage.source.number.strip("[]().").isdigit() or bool(
        TYPED_NUMBER.match(passage.text) or KEY.match(passage.text)
    )


def _could_be_entry(passage: Passage) -> bool:
    return passage.source.role == "bibliography" or _is_numbered(passage) or _is_dated(passage)


def _is_dated(passage: Passage) -> bool:
    return bool(DATE.search(passage.text) or "://" in passage.text)


def is_entry(passage: Passage) -> bool:
    """Whether it reads as a reference even with no heading above it."""
    if passage.source.role != "text":
        return passage.source.role == "bibliography"
    return _reads_as_entry(passage)


def _reads_as_entry(passage: Passage) -> bool:
    number = TYPED_NUMBER.match(passage.text) or KEY.match(passage.text)
    text = passage.text[number.end() if number else 0 :].strip()
    if passage.source.container == "table" or not 20 < len(text) < 1500:
        return False
    if not DATE.search(text):
        return bool(number and "[" in number[0]) and read_byline(text, None)[0].is_personal
    if number and "[" in number[0] and _SOURCE.search(text):
        return True
    byline, end = read_byline(text, None)
    date = _DATE_AFTER_AUTHORS.match(text, end)
    has_source = bool(_SOURCE.search(text))
    if not byline.is_personal and len(byline.text) > 120:
        return False  # A sentence that ends in a citation.
    if byline.shortened and not byline.initial:
        return has_source  # Notes on one's reading open with "Roy et al. (2020)" too.
    if not byline.is_personal:
        return text.startswith(("--", "__")) or bool(date and date["stop"] and (text[end] == "." or has_source))
    goes_on_as_prose = text[date.end() if date else end :].lstrip(").,: ")[:1].islower()
    return not goes_on_as_prose and (
        bool(date) or has_source or _is_numbered(passage) or "." in text[end - 1 : end + 1]
    )
