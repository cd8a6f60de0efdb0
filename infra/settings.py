"""What the environment says. docs/operations.md lists the variables."""

import os
import secrets
from pathlib import Path
from typing import Annotated, Literal

import msgspec
from msgspec import Meta, Struct, field

from attestary.domain.errors import Invalid
from attestary.infra.durable_files import write_once

REQUEST_TIMEOUT = 20.0

_NO = ("off", "0", "false", "no")
_YES = ("on", "1", "true", "yes")

_ApiKey = Annotated[str, Meta(pattern="^[!-~]+$")]
_HttpUrl = Annotated[str, Meta(pattern="^https?://[^/]")]


def _variable(name: str) -> str:
    return f"ATTESTARY_{name.upper()}"


class Settings(Struct, frozen=True, rename=_variable):
    database_url: str | None = field(default=None, name="DATABASE_URL")
    port: Annotated[int, Meta(ge=0, le=65535)] = field(default=8000, name="PORT")
    database_timeout: Annotated[float, Meta(gt=0, le=3600)] = 30.0
    most_requests: Annotated[int, Meta(ge=1)] = 256
    data: str = "data"
    secret: Annotated[str, Meta(min_length=8)] | None = None
    registration: Literal["open", "approval", "invite", "closed"] = "open"
    signup_credits: Annotated[int, Meta(ge=0, le=10**9)] = 1000
    billing: bool = True
    rate_limits: bool = True
    dev: bool = False
    cors_origins: str = "*"
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    crossref_url: str | None = None
    contact_email: str | None = None
    smtp_url: str | None = field(default=None, name="SMTP_URL")
    storage_url: str | None = None
    public_url: _HttpUrl | None = None
    stripe_secret_key: _ApiKey | None = field(default=None, name="STRIPE_SECRET_KEY")
    stripe_webhook_secret: _ApiKey | None = field(default=None, name="STRIPE_WEBHOOK_SECRET")
    stripe_url: _HttpUrl | None = None
    credit_price: Annotated[int, Meta(ge=1, le=10**6)] = 1  # In the currency's smallest unit.
    currency: Annotated[str, Meta(pattern="^[A-Za-z]{3}$")] = "usd"
    embedding_model: str | None = None
    mail_from: str | None = None
    ai_provider: Literal["openai", "anthropic", "ollama", "dev"] | None = None
    ai_model: str | None = None
    ai_timeout: Annotated[float, Meta(gt=0, le=3600)] = 120.0
    openai_api_key: _ApiKey | None = field(default=None, name="OPENAI_API_KEY")
    openai_base_url: _HttpUrl | None = field(default=None, name="OPENAI_BASE_URL")
    anthropic_api_key: _ApiKey | None = field(default=None, name="ANTHROPIC_API_KEY")
    anthropic_base_url: _HttpUrl | None = field(default=None, name="ANTHROPIC_BASE_URL")
    ollama_host: str | None = field(default=None, name="OLLAMA_HOST")
    request_timeout: Annotated[float, Meta(gt=0, le=3600)] = REQUEST_TIMEOUT
    body_memory: Annotated[int, Meta(ge=1, le=10**6)] = 400  # In megabytes.
    tsa_url: _HttpUrl | None = None
    webhook_networks: str = ""
    ocr_languages: Annotated[str, Meta(pattern=r"^\w+(\+\w+)*$")] = "eng"
    verify_email: bool = False
    console_url: _HttpUrl | None = None
    maintenance: bool = False
    client_profile: Literal["documents-web"] | None = None

    def site(self) -> str:
        """For links in mail. A request's Host will not do, since its sender could aim the link anywhere."""
        return (self.public_url or f"http://localhost:{self.port}").rstrip("/")

    def console_site(self) -> str:
        return (self.console_url or self.site()).rstrip("/")

    def price(self, credits: int) -> int:
        return credits if self.billing else 0

    def data_folder(self) -> Path:
        folder = Path(self.data).expanduser()
        try:
            folder.mkdir(0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise Invalid("invalid_setting", f"The data folder {folder} cannot be made: {error.strerror}.") from error
        return folder

    def store_secret(self) -> str:
        if self.secret:
            return self.secret
        path = self.data_folder() / "secret"
        if not path.exists():
            write_once(path, secrets.token_urlsafe(32).encode())
        return path.read_text().strip()


def read_settings() -> Settings:
    given: dict[str, object] = {}
    for setting in msgspec.structs.fields(Settings):
        if value := os.environ.get(setting.encode_name, "").strip():
            given[setting.encode_name] = _switch(setting.encode_name, value) if setting.type is bool else value
    try:
        return msgspec.convert(given, Settings, strict=False)
    except msgspec.ValidationError as error:
        raise Invalid("invalid_setting", f"A setting is wrong: {str(error).replace('$.', '')}.") from error


def _switch(name: str, value: str) -> bool:
    if value.lower() not in _YES + _NO:
        raise Invalid("invalid_setting", f"{name} must be on or off, not {value!r}.")
    return value.lower() in _YES
