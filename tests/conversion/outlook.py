"""A mail as Outlook saves it (MS-OXMSG), in a compound file (MS-CFB). No library of ours writes either."""

import struct

_SECTOR, _SMALL_SECTOR = 512, 64
_END, _NONE, _TABLE = 0xFFFFFFFE, 0xFFFFFFFF, 0xFFFFFFFD


def outlook_file(*, headers, to, subject, body, attachment):
    name, data = attachment
    return _compound_file(
        _storage({0x007D: headers, 0x0037: subject, 0x1000: body}, header_size=32)
        | {
            "__recip_version1.0_#00000000": _storage({0x39FE: to}),
            "__attach_version1.0_#00000000": _storage({0x3707: name, 0x3701: data}),
        }
    )


def _storage(properties, header_size=8):
    streams, table = {}, bytes(header_size)
    for number, value in properties.items():
        kind, data = (0x001F, value.encode("utf-16-le")) if isinstance(value, str) else (0x0102, value)
        streams[f"__substg1.0_{number:04X}{kind:04X}"] = data
        table += struct.pack("<HHIQ", kind, number, 6, len(data))
    return streams | {"__properties_version1.0": table}


def _compound_file(tree):
    """Each stream must be under 4,096 bytes, so that it lies in small sectors."""
    entries, small, small_table = [], bytearray(), []

    def add(name, content, kind):
        entries.append(entry := {"name": name, "kind": kind, "next": _NONE, "child": _NONE, "start": 0, "size": 0})
        if isinstance(content, bytes):
            entry |= {"start": _chain(small_table, content, _SMALL_SECTOR), "size": len(content)}
            small.extend(_padded(content, _SMALL_SECTOR))
            return
        last, link = entry, "child"
        for inner, value in content.items():
            last[link] = place = len(entries)
            add(inner, value, 2 if isinstance(value, bytes) else 1)
            last, link = entries[place], "next"

    add("Root Entry", tree, 5)
    table, small_chains = [_TABLE], struct.pack(f"<{len(small_table)}I", *small_table)
    entries[0] |= {"start": _chain(table, small, _SECTOR), "size": len(small)}
    directory = b"".join(_directory_entry(**entry) for entry in entries)
    chains_at, directory_at = _chain(table, small_chains, _SECTOR), _chain(table, directory, _SECTOR)
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack("<16x5H10x", 62, 3, 0xFFFE, 9, 6)
    header += struct.pack("<9I", 1, directory_at, 0, 4096, chains_at, directory_at - chains_at, _END, 0, 0)
    blocks = header, struct.pack(f"<{len(table)}I", *table), small, small_chains, directory
    return b"".join(_padded(block, _SECTOR, b"\0" if block is directory else b"\xff") for block in blocks)


def _directory_entry(*, name, kind, next, child, start, size):
    encoded = name.encode("utf-16-le")
    return struct.pack("<64sHBB3I36xIQ", encoded, len(encoded) + 2, kind, 1, _NONE, next, child, start, size)


def _chain(table, content, sector):
    start = len(table)
    table += [*range(start + 1, start + len(_padded(content, sector)) // sector), _END]
    return start


def _padded(content, sector, filler=b"\0"):
    return bytes(content) + filler * (-len(content) % sector)
