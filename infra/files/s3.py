"""An S3-compatible store."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import parse_qsl, unquote, urlsplit

from attestary.domain.errors import Invalid, Unavailable
from attestary.infra.files.blobs import storage_unavailable

try:
    import botocore.session
    from botocore.config import Config
    from botocore.exceptions import BotoCoreError, ClientError
except ImportError as error:
    raise Unavailable("no_driver", "ATTESTARY_STORAGE_URL needs botocore: install the `s3` extra.") from error

_PROBE = "probe"
_FORMS = "s3://bucket/prefix, with ?endpoint=URL and ?region=NAME if needed, or https://key:secret@host/bucket/prefix"


class S3Blobs:
    """Credentials that the URL does not give are found as every AWS client finds them."""

    def __init__(self, url: str) -> None:
        parts = urlsplit(url)
        options, host = dict(parse_qsl(parts.query)), parts.netloc.rpartition("@")[2]
        scheme = parts.scheme.removeprefix("s3+")
        location = f"{host if scheme == 's3' else ''}{parts.path}".strip("/")
        self._bucket, _, prefix = location.partition("/")
        self._prefix = prefix and f"{prefix}/"
        endpoint = options.get("endpoint") or options.get("endpoint_url") if scheme == "s3" else f"{scheme}://{host}"
        config = Config(
            connect_timeout=3,
            read_timeout=20,
            retries={"mode": "standard", "total_max_attempts": 2},
            max_pool_connections=32,
            # Several compatible servers refuse the newer checksums, and each blob carries its own tag anyway.
            request_checksum_calculation="when_required",
            response_checksum_validation="when_required",
        )
        try:
            if scheme not in ("s3", "http", "https") or not self._bucket:
                raise ValueError(scheme)
            self._client = botocore.session.get_session().create_client(
                "s3",
                region_name=options.get("region"),
                endpoint_url=endpoint,
                aws_access_key_id=parts.username and unquote(parts.username),
                aws_secret_access_key=parts.password and unquote(parts.password),
                config=config,
            )
        except (ValueError, BotoCoreError):
            raise Invalid("invalid_setting", f"ATTESTARY_STORAGE_URL must look like {_FORMS}.") from None

    def put(self, name: str, content: bytes) -> None:
        with _reaching():
            self._client.put_object(Bucket=self._bucket, Key=self._prefix + name, Body=content)

    def get(self, name: str) -> bytes | None:
        with _reaching():
            try:
                return self._read(name)
            except self._client.exceptions.NoSuchKey:
                return None
            except ClientError as error:
                if not _may_mean_missing(error):
                    raise
            # If what is surely there can be read, it was not the right to read that was lacking.
            self._client.put_object(Bucket=self._bucket, Key=self._prefix + _PROBE, Body=b"")
            self._read(_PROBE)
            return None

    def delete(self, name: str) -> None:
        with _reaching():
            self._client.delete_object(Bucket=self._bucket, Key=self._prefix + name)

    def _read(self, name: str) -> bytes:
        return bytes(self._client.get_object(Bucket=self._bucket, Key=self._prefix + name)["Body"].read())


def _may_mean_missing(error: ClientError) -> bool:
    """To a caller who may not list the bucket, S3 denies access to a key that does not exist."""
    said = error.response.get("Error", {})
    names_another_right = re.search("s3:GetObject|kms:", said.get("Message") or "")
    return said.get("Code") in ("AccessDenied", "403") and not names_another_right


@contextmanager
def _reaching() -> Iterator[None]:
    """The client's own words name hosts, so they go to the log as the cause and not to the caller."""
    try:
        yield
    except ClientError as error:
        raise storage_unavailable(f"it answers {error.response.get('Error', {}).get('Code')}") from error
    except BotoCoreError as error:
        raise storage_unavailable(f"it cannot be reached ({type(error).__name__})") from error
