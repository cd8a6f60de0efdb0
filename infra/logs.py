"""One JSON object a line, on standard error."""

import logging
import os
import time
from contextlib import suppress

import msgspec


def write_line(level: str, message: str, **fields: object) -> None:
    """The way in for the request log, which cannot afford a LogRecord."""
    line = msgspec.json.encode({"time": time.time(), "level": level, "message": message, **fields})
    with suppress(OSError):
        os.write(2, line + b"\n")


class JsonHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        fields = {"logger": record.name}
        if request_id := getattr(record, "request_id", None):
            fields["request_id"] = request_id
        if record.exc_info:
            fields["error"] = logging.Formatter().formatException(record.exc_info)
        write_line(record.levelname.lower(), record.getMessage().encode(errors="replace").decode(), **fields)


def log_as_json(level: str) -> None:
    logging.basicConfig(level=level.upper(), handlers=[JsonHandler()], force=True)
    logging.getLogger("httpx").setLevel(logging.WARNING)  # It logs whole URLs, and ours hold users' references.
