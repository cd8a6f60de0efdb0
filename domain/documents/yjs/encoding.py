"""The numbers, strings and values that Yjs messages are made of (lib0's encoding)."""

import math
import struct
from typing import Any

DEEPEST_VALUE = 32

_CONSTANTS = {127: None, 126: None, 121: False, 120: True}
_FIXED = {124: struct.Struct(">f"), 123: struct.Struct(">d"), 122: struct.Struct(">q")}


def number(value: int) -> bytes:
    encoded = bytearray()
    while value > 0x7F:
        encoded.append(value & 0x7F | 0x80)
        value >>= 7
    return bytes([*encoded, value])


def counted(data: bytes) -> bytes:
    return number(len(data)) + data


class Cursor:
    """Raises ValueError or IndexError where the bytes end early or make no sense."""

    __slots__ = ("at", "data")

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.at = 0

    def byte(self) -> int:
        self.at += 1
        return self.data[self.at - 1]

    def number(self) -> int:
        data, at = self.data, self.at
        if (value := data[at]) < 0x80:
            self.at = at + 1
            return value
        value = shift = 0
        while (byte := data[at]) > 0x7F:
            value |= (byte & 0x7F) << shift
            at += 1
            shift += 7
            if shift > 49:
                raise ValueError("a number is too long")
        self.at = at + 1
        return value | byte << shift

    def take(self, size: int) -> bytes:
        self.at += size
        if self.at > len(self.data):
            raise ValueError("it ends early")
        return self.data[self.at - size : self.at]

    def counted(self) -> bytes:
        return self.take(self.number())

    def text(self) -> str:
        return self.take(self.number()).decode()

    def value(self, depth: int = 0) -> Any:
        if depth > DEEPEST_VALUE:
            raise ValueError("a value nests too deep")
        match tag := self.byte():
            case 119:
                return self.text()
            case 118:
                return {self.text(): self.value(depth + 1) for _ in range(self.number())}
            case 117:
                return [self.value(depth + 1) for _ in range(self.number())]
            case 116:
                return self.counted()
            case 125:
                first = self.byte()
                size = first & 0x3F | (self.number() << 6 if first & 0x80 else 0)
                return -size if first & 0x40 else size
            case _ if tag in _FIXED:
                [real] = _FIXED[tag].unpack(self.take(_FIXED[tag].size))
                return None if math.isnan(real) else int(real) if real % 1 == 0 else real
            case _ if tag in _CONSTANTS:
                return _CONSTANTS[tag]
        raise ValueError(f"there is no value of kind {tag}")
