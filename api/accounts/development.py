from attestary.api.accounts.signing_in import register_account
from attestary.api.http.call import Call
from attestary.api.http.origins import is_from_this_machine
from attestary.commands.ports.work import Work
from attestary.domain.accounts.caller import SYSTEM, Caller, person
from attestary.domain.ids import new_id
from attestary.domain.log.read_model import Reader
from attestary.projections.accounts.accounts import account_by_email, account_by_id


def development_caller(call: Call, reader: Reader) -> Caller | None:
    """The account that a header names by id or address. Any other name gets an account of its own."""
    request = call.request
    name = request.get_header("x-user-id") or request.get_header("x-dev-user")
    if not name or not is_from_this_machine(request):
        return None
    email = name if "@" in name else f"{name.replace(':', '.')}@dev.invalid"
    if account := account_by_id(reader, name) or account_by_email(reader, email):
        return person(account.id)

    def create(work: Work) -> str:
        if existing := account_by_email(work, email):
            return existing.id
        account_id = new_id()
        register_account(work, account_id, email, name, None, "active", call.services.settings.signup_credits)
        return account_id

    return person(call.services.store.change(SYSTEM, create))
