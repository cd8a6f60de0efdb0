"""The zip around a DOCX. Members that do not change are copied as they are, still compressed."""

import io
import struct
import zipfile
import zlib
from collections.abc import Mapping
from typing import NamedTuple

from attestary.commands.ports.manuscripts import MAX_MANUSCRIPT_BYTES
from attestary.domain.errors import Malformed, TooLarge

_MIB = 1 << 20
_MOST_MEMBERS = 10_000
_MOST_UNPACKED = 512 * _MIB
_MOST_READ = 64 * _MIB
_SUSPECT_SIZE, _SUSPECT_RATIO = 16 * _MIB, 200  # Deflate stops near 1,000; Word's XML seldom passes 50.

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_LOCAL, _CENTRAL, _END = b"PK\x03\x04", b"PK\x01\x02", b"PK\x05\x06"
_ENCRYPTED, _UTF8_NAME = 0x1, 0x800
_ZIP_VERSION = 20
_FIRST_DAY = 0x21  # 1980-01-01, as Word dates its members.


class _Member(NamedTuple):
    name: str
    method: int
    crc: int
    size: int
    packed: bytes | memoryview


class Archive:
    def __init__(self, data: bytes, largest: int = MAX_MANUSCRIPT_BYTES) -> None:
        _check_kind(data, largest)
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as directory:
                listed = directory.infolist()
            _check_directory(listed, len(data))
            # Part names are not case sensitive.
            self._members = {info.filename.lower(): _locate(info, data) for info in listed}
        except (zipfile.BadZipFile, struct.error, ValueError, NotImplementedError, OverflowError) as error:
            raise damaged("its zip directory cannot be read") from error
        if len(self._members) < len(listed):
            raise damaged("two of its parts have the same name")

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._members

    @property
    def names(self) -> list[str]:
        return [member.name for member in self._members.values()]

    def read(self, name: str) -> bytes:
        member = self._members[name.lower()]
        if member.size > _MOST_READ:
            raise bomb(f"{name} unpacks to more than {_MOST_READ // _MIB} MB")
        content = self.peek(name, member.size + 1)
        if len(content) > member.size:
            raise bomb(f"{name} unpacks to more than its stated size")
        if zlib.crc32(content) != member.crc:
            raise damaged(f"{name} fails its checksum")
        return content

    def peek(self, name: str, length: int) -> bytes:
        member = self._members[name.lower()]
        if member.method == zipfile.ZIP_STORED:
            return bytes(member.packed[:length])
        try:
            return zlib.decompressobj(-zlib.MAX_WBITS).decompress(member.packed, length)
        except zlib.error as error:
            raise damaged(f"{name} cannot be unpacked") from error

    def with_parts(self, parts: Mapping[str, bytes]) -> bytes:
        members = dict(self._members)
        for name, content in parts.items():
            kept_name = members[name.lower()].name if name in self else name
            packed = zlib.compress(content, level=4, wbits=-zlib.MAX_WBITS)
            members[name.lower()] = _Member(kept_name, zipfile.ZIP_DEFLATED, zlib.crc32(content), len(content), packed)
        return _pack(list(members.values()))


def damaged(cause: str) -> Malformed:
    return Malformed("damaged-docx", f"The file is damaged: {cause}. Open it in Word and save a new copy.")


def bomb(cause: str) -> Malformed:
    return Malformed("zip-bomb", f"The file is too big once unpacked: {cause}. Split it into smaller documents.")


def _encrypted() -> Malformed:
    return Malformed("encrypted", "The file is protected by a password. Remove the password in Word and save it again.")


def _check_kind(data: bytes, largest: int) -> None:
    if len(data) > largest:
        raise TooLarge("file-too-large", f"The file is over {largest // _MIB} MB. Compress its pictures, or split it.")
    if data.startswith(_COMPOUND_FILE):
        if any(stream.encode("utf-16-le") in data for stream in ("EncryptedPackage", "EncryptionInfo")):
            raise _encrypted()
        raise Malformed("legacy-doc", "This is a legacy Word .doc file. Open it in Word and save it as .docx.")
    if not data.startswith(b"PK"):
        kind = {b"%PDF": "a PDF", b"{\\rt": "RTF", b"": "empty"}.get(data[:4], "not a zip package")
        raise Malformed(
            "not-a-zip", f"The file is {kind}, so it is not a DOCX. Save the manuscript from Word as .docx."
        )
    if data.count(_CENTRAL) > _MOST_MEMBERS:
        raise bomb(f"it has more than {_MOST_MEMBERS} parts")


def _check_directory(listed: list[zipfile.ZipInfo], length: int) -> None:
    if sum(info.file_size for info in listed) > _MOST_UNPACKED:
        raise bomb(f"its parts come to more than {_MOST_UNPACKED // _MIB} MB")
    if sum(info.compress_size for info in listed) > length:
        raise damaged("its parts overlap")
    for info in listed:
        if info.flag_bits & _ENCRYPTED:
            raise _encrypted()
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise damaged(f"{info.filename} is compressed in a way that Word does not read")
        if info.file_size > max(_SUSPECT_SIZE, _SUSPECT_RATIO * info.compress_size):
            raise bomb(f"{info.filename} grows more than {_SUSPECT_RATIO} times")


def _locate(info: zipfile.ZipInfo, data: bytes) -> _Member:
    signature, name_length, extra_length = struct.unpack_from("<4s22xHH", data, info.header_offset)
    start = info.header_offset + 30 + name_length + extra_length
    packed = memoryview(data)[start : start + info.compress_size]
    if signature != _LOCAL or len(packed) < info.compress_size or len(info.filename) > 1000:
        raise damaged(f"{info.filename[:100]} is cut short")
    return _Member(info.filename, info.compress_type, info.CRC, info.file_size, packed)


def _pack(members: list[_Member]) -> bytes:
    """APPNOTE.TXT 4.3. The limits above keep every size within the format's plain 32 bits."""
    body, directory = bytearray(), bytearray()
    for member in members:
        name = member.name.encode()
        flags = 0 if name.isascii() else _UTF8_NAME
        sizes = member.crc, len(member.packed), member.size, len(name), 0
        header = struct.pack("<5H3L2H", _ZIP_VERSION, flags, member.method, 0, _FIRST_DAY, *sizes)
        directory += _CENTRAL + struct.pack("<H", _ZIP_VERSION) + header + struct.pack("<10xL", len(body)) + name
        body += _LOCAL + header + name
        body += member.packed
    end = _END + struct.pack("<4x2H2L2x", len(members), len(members), len(directory), len(body))
    return b"".join((body, directory, end))
