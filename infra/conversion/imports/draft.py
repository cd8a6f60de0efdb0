from msgspec import Struct, field

from attestary.infra.conversion.content.blocks import Block, Picture


class Draft(Struct):
    """What a reader has found in a file."""

    tool: str
    blocks: list[Block] = field(default_factory=list)
    title: str = ""
    metadata: dict[str, str | int | bool] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    files: dict[str, bytes] = field(default_factory=dict)  # By `src`.

    def picture(self, data: bytes, alt: str = "", width: float = 0) -> Picture:
        src = f"embedded/{len(self.files)}"
        self.files[src] = data
        return Picture(src, alt, round(width))
