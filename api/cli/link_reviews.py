"""A JSON report that comes back with a reviewer's decisions in it."""

import argparse
from pathlib import Path

import msgspec
from msgspec import Struct

from attestary.domain.errors import Invalid
from attestary.domain.linking.decisions import Decision
from attestary.domain.linking.scan_token import Binding
from attestary.domain.linking.settings import LinkSettings


class ReviewedFile(Struct, frozen=True, rename="camel"):
    file_hash: str | None = None
    scan_fingerprint: str | None = None
    decisions: tuple[Decision, ...] = ()


class Review(Struct, frozen=True):
    settings: LinkSettings
    files: tuple[ReviewedFile, ...]

    def decisions_on(self, binding: Binding) -> tuple[Decision, ...]:
        """A file is known by its bytes, so it may have been moved or renamed since."""
        reviewed = next((one for one in self.files if one.file_hash == binding.file), None)
        if reviewed is None:
            raise Invalid(
                "file_mismatch", "The report is not about this file, or the file has changed. Review it again."
            )
        if reviewed.scan_fingerprint != binding.fingerprint:
            raise Invalid(
                "graph_mismatch", "The report was made with other settings or another release. Review it again."
            )
        return reviewed.decisions


def read_review(path: str) -> Review:
    try:
        return msgspec.json.decode(Path(path).read_text(encoding="utf-8-sig"), type=Review)
    except OSError as error:
        raise argparse.ArgumentTypeError(f"{path} cannot be read: {error.strerror}") from error
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise argparse.ArgumentTypeError(f"{path} is not a JSON report in UTF-8: {error}") from error
