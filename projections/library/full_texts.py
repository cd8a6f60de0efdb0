"""Who may read which full text."""

from attestary.domain.accounts.caller import Caller
from attestary.domain.errors import Forbidden, NotFound, Unauthenticated
from attestary.domain.library.record import Audience, FullText
from attestary.domain.log.read_model import Reader
from attestary.projections.accounts.accounts import is_signed_in_operator
from attestary.projections.library.articles import published_article


def audiences_of(reader: Reader, caller: Caller) -> tuple[Audience, ...]:
    if not caller.id:
        return ("public",)
    return ("public", "members", "operators") if is_signed_in_operator(reader, caller) else ("public", "members")


def readable_full_text(reader: Reader, caller: Caller, name: str) -> FullText:
    full_text = published_article(reader, name).full_text
    if full_text is None:
        raise NotFound("no_full_text", "The library has no full text of this article.")
    if full_text.audience in audiences_of(reader, caller):
        return full_text
    if caller.id:
        raise Forbidden("operator_required", "This full text is for the library's operators.")
    raise Unauthenticated("sign_in_required", "This full text is not public. Sign in to read it.")
