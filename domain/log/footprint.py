from typing import NamedTuple

# A thing in a trail, or a part of it: ("task", id), ("task", id, "title"). The empty path is all of the trail.
Path = tuple[str, ...]


class Footprint(NamedTuple):
    """What an event changes, and what must exist for it and for its inverse."""

    touches: tuple[Path, ...] = ()
    needs: tuple[Path, ...] = ()

    def collides_with(self, other: "Footprint") -> bool:
        return self._reaches(other) or other._reaches(self)

    def _reaches(self, other: "Footprint") -> bool:
        return any(path[: len(own)] == own for own in self.touches for path in (*other.touches, *other.needs))
