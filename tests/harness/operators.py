from functools import cache


@cache
def operator_of(server):
    """One for each server, since making one starts the command line."""
    person = server.user("Operator")
    server.admin("operator", person.email)
    return person
