"""What a program or an author left in the text, meaning to come back to it."""

import re
from collections.abc import Iterator, Sequence

from attestary.domain.linking.checks.faults import Fault
from attestary.domain.linking.paragraphs import Place
from attestary.domain.linking.passages import Passage

_KINDS = {
    "A cross-reference or bookmark is broken": (
        r"Error! (?:Reference source not found|Bookmark not defined|No text of specified style in document"
        r"|Hyperlink reference not valid)|Error: Reference source not found"
        r"|Fehler! (?:Verweisquelle|Textmarke) [\w ]{10,40}|¡Error! (?:No se encuentra|Marcador no) [\w ]{8,40}"
        r"|Erreur ?! (?:Source du renvoi introuvable|Signet non défini)|错误!未\w{4,6}"
        r"|Erro! (?:Fonte de referência|Indicador) não \w{8,10}|Ошибка! (?:Источник ссылки|Закладка) не \w{6,10}"
        r"|(?:Figure|Fig\.|Table|Section) \?\?"
        r"|\[(?:fig|tab|tbl|sec|eq):[\w:-]{1,60}\]|\\(?:auto|eq|c)?ref\{[^}]{1,60}\}"
    ),
    "A reference manager's citation was never formatted": (
        r"\{[^{}]{0,200}#\d{1,6}[^{}]{0,200}\}|\{(?:Citation|Updating|Formatting Citation)\}|\(Placeholder\d{1,3}\)"
        r"|\[-?@[\w:-]{3,60}[^]]{0,200}\]|\\cite[a-z]{0,5}\{[^}]{1,200}\}|Invalid source specified|!!! INVALID CITATION"
    ),
    "A placeholder stands for a citation": (
        r"[\[(](?:REFS?|[Rr]efs?|CITE|[Cc]ite|CITATION|[Cc]itation|\?{1,3})\??[\])]|\bREFS?\b(?=[.,;)]|$)"
    ),
    "A note asks for a citation": (
        r"[\[(](?i:(?:citations?|references?|refs?\.?|sources?) (?:needed|required|missing|here)"
        r"|(?:add|insert|needs?|find) (?:a )?(?:citations?|references?|refs?)(?: here)?)[\])]"
    ),
}
_PATTERNS = {cause: re.compile(pattern) for cause, pattern in _KINDS.items()}
# Most paragraphs have none of these, and they are quicker to look for than the patterns are.
_SIGNS = ("!", "{", "?", "@", ": Ref", "REF", "Invalid source")
_BRACKETED_SIGN = re.compile(r"[\[(](?i:ref|cit|source|add|insert|need|find|placeholder|\w{2,3}:)")


def find_leftovers(passages: Sequence[Passage]) -> Iterator[Fault]:
    suspects = [one for one in passages if any(map(one.text.__contains__, _SIGNS)) or _BRACKETED_SIGN.search(one.text)]
    for cause, pattern in _PATTERNS.items():
        found = [(passage, one) for passage in suspects for one in pattern.finditer(passage.text)]
        if any(_is_abbreviation(passage, one) for passage, one in found):
            found = [(passage, one) for passage, one in found if "REF" not in one[0]]
        if found:
            places = [Place(passage.index, *one.span()) for passage, one in found]
            yield Fault("leftover", f"{cause}: “{found[0][1][0]}”.", places)


def _is_abbreviation(passage: Passage, found: re.Match[str]) -> bool:
    """As in "Research Excellence Framework (REF)"."""
    return found[0] == "(REF)" and [word[0].upper() for word in passage.before(found.start(), 60).split()[-3:]] == [
        *"REF"
    ]
