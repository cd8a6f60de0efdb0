"""LibreOffice, for the formats that no library reads well. It gets a new profile each time."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from attestary.domain.errors import Unavailable
from attestary.infra.conversion.confinement import run_confined
from attestary.infra.conversion.formats import damaged, open_archive

# For each format: the part of LibreOffice that reads it, and its filter, so that it never guesses another.
_READERS = {
    "docx": ("Writer", "MS Word 2007 XML"),
    "doc": ("Writer", "MS Word 97"),
    "odt": ("Writer", "writer8"),
    "rtf": ("Writer", "Rich Text Format"),
    "ppt": ("Impress", "MS PowerPoint 97"),
    "odp": ("Impress", "impress8"),
}
_LIBRARIES = {"Writer": "libswlo.so", "Impress": "libsduilo.so", "Math": "libsmlo.so"}
# For each zipped format: the part that tells of equations, and how.
_EQUATIONS = {"docx": ("word/document.xml", b":oMath"), "odt": ("META-INF/manifest.xml", b"opendocument.formula")}
_ON_MACOS = "/Applications/LibreOffice.app/Contents/MacOS"
_OWN_FOLDERS = (Path("/var/lib/libreoffice"), Path("/var/spool/libreoffice"))
# With these no macro runs. They do not stop DOC and RTF from loading linked pictures, so it is confined too.
_SETTINGS = (
    ("Common/Security/Scripting", "DisableMacrosExecution", "true"),
    ("Common/Security/Scripting", "BlockUntrustedRefererLinks", "true"),
    ("Common/Security/Scripting", "DisableActiveContent", "true"),
    ("Writer/Content/Update", "Link", "2"),
)


def convert(data: bytes, kind: str, target: str) -> bytes:
    part, reader = _READERS[kind]
    program = shutil.which("soffice") or shutil.which("libreoffice") or shutil.which("soffice", path=_ON_MACOS)
    if not program:
        raise _absent(part, kind.upper())
    home = Path(program).resolve().parent
    if _lacks(home, "Math") and _has_equations(data, kind):  # It would leave them out, and not say so.
        raise _absent("Math", f"{kind.upper()} with equations")
    with TemporaryDirectory() as name:
        folder = Path(name)
        source, result = folder / f"document.{kind}", folder / "out" / f"document.{target}"
        source.write_bytes(data)
        command = ["env", f"TMPDIR={folder}", f"XDG_RUNTIME_DIR={folder}", program]
        command += [f"-env:UserInstallation={_profile(folder).as_uri()}", "--headless", "--norestore"]
        command += [f"--infilter={reader}", "--convert-to", target, "--outdir", str(result.parent), str(source)]
        run_confined(command, [folder, home.parent if home.name == "program" else home, *_OWN_FOLDERS])
        if result.exists():
            return result.read_bytes()
    raise _absent(part, kind.upper()) if _lacks(home, part) else damaged(kind)


def _lacks(home: Path, part: str) -> bool:
    """Only Linux installs it in parts."""
    is_in_parts = (home / "libsofficeapp.so").exists() or (home / "libmergedlo.so").exists()
    return is_in_parts and not (home / _LIBRARIES[part]).exists()


def _has_equations(data: bytes, kind: str) -> bool:
    if kind not in _EQUATIONS:
        return kind == "rtf" and rb"\moMath" in data
    (name, sign), archive = _EQUATIONS[kind], open_archive(data)
    return name in archive and sign in archive.read(name)


def _profile(folder: Path) -> Path:
    items = "".join(
        f'<item oor:path="/org.openoffice.Office.{path}"><prop oor:name="{name}"><value>{value}</value></prop></item>'
        for path, name, value in _SETTINGS
    )
    file = folder / "profile" / "user" / "registrymodifications.xcu"
    file.parent.mkdir(parents=True)
    file.write_text(f'<oor:items xmlns:oor="http://openoffice.org/2001/registry">{items}</oor:items>')
    return folder / "profile"


def _absent(part: str, files: str) -> Unavailable:
    message = f"Converting {files} needs LibreOffice {part}. Install it (on Debian, libreoffice-{part.lower()})."
    return Unavailable("libreoffice_missing", message)
