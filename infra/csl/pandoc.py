import shutil
import subprocess
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import orjson

from attestary.domain.errors import Unavailable
from attestary.domain.linking.amendments import StyledText
from attestary.domain.linking.resolution.csl_item import CslItem
from attestary.infra.csl.inlines import entries
from attestary.infra.csl.styles import invalid_style, published_style, standalone_style

_DOCUMENT = b'---\nnocite: "@*"\nlink-bibliography: false\n---\n'
_ARGUMENTS = ("--from=markdown", "--to=json", "--citeproc", "--csl=style.csl", "--bibliography=items.json")
_UNKNOWN_OPTION = 6
_OUT_OF_MEMORY = 251


class PandocFormatter:
    """Formats a whole bibliography in one run of pandoc's CSL processor."""

    def __init__(self, seconds: float = 30.0, megabytes: int = 512) -> None:
        self._seconds = seconds
        self._megabytes = megabytes

    def style(self, style_id: str) -> bytes:
        return published_style(style_id)

    def format(self, csl: bytes, items: Mapping[str, CslItem]) -> dict[str, tuple[StyledText, ...]]:
        # pandoc's --sandbox does not reach its CSL processor, which would fetch a dependent style's parent.
        style = standalone_style(csl)
        if not items:
            return {}
        with TemporaryDirectory(prefix="attestary-csl-") as name:
            folder = Path(name)
            (folder / "style.csl").write_bytes(style)
            (folder / "items.json").write_bytes(orjson.dumps([item | {"id": key} for key, item in items.items()]))
            tree = orjson.loads(self._run(folder))
        return {key: entry for key, entry in entries(tree["blocks"]).items() if entry}

    def _run(self, folder: Path) -> bytes:
        command = [_find_pandoc(), "+RTS", f"-M{self._megabytes}m", "-RTS", "--sandbox", "--data-dir=.", *_ARGUMENTS]
        try:
            run = subprocess.run(
                command,
                input=_DOCUMENT,
                capture_output=True,
                cwd=folder,
                env={"LANG": "C.UTF-8"},
                timeout=self._seconds,
            )
        except subprocess.TimeoutExpired:
            raise invalid_style(f"formatting took more than {self._seconds:g} seconds") from None
        except OSError as error:
            raise _no_pandoc() from error
        if run.returncode == _UNKNOWN_OPTION or run.returncode < 0:
            raise _no_pandoc()
        if run.returncode == _OUT_OF_MEMORY:
            raise invalid_style(f"formatting took more than {self._megabytes} MB of memory")
        if run.returncode:
            raise invalid_style(" ".join(run.stderr.decode(errors="replace").split())[:300])
        return run.stdout


def _find_pandoc() -> str:
    package = find_spec("pypandoc")
    bundled = shutil.which("pandoc", path=Path(package.origin).parent / "files") if package and package.origin else None
    if program := bundled or shutil.which("pandoc"):
        return program
    raise _no_pandoc()


def _no_pandoc() -> Unavailable:
    message = (
        "Rewriting a bibliography needs a working pandoc, 2.15 or later. Install attestary[csl], or put it on PATH."
    )
    return Unavailable("pandoc-missing", message)
