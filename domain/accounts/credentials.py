import re

from attestary.domain.errors import Invalid

SHORTEST_PASSWORD = 8
LONGEST_PASSWORD = 1024

_EMAIL = re.compile(r"[\w.!#$%&'*+/=?^`{|}~-]{1,64}@[\w-]+(?:\.[\w-]+)+")


def folded_email(email: str) -> str:
    return email.strip().lower()


def is_email(email: str) -> bool:
    return len(email) <= 254 and _EMAIL.fullmatch(email) is not None


def checked_email(email: str) -> str:
    folded = folded_email(email)
    if not is_email(folded):
        raise Invalid("invalid_email", "The email address must look like name@example.org.")
    return folded


def checked_password(password: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise Invalid("invalid_password", f"A password must have {SHORTEST_PASSWORD} to {LONGEST_PASSWORD} characters.")
    return password
