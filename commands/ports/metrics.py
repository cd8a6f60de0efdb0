from typing import Protocol


class Metrics(Protocol):
    """What use cases count for /metrics."""

    def count_ai_call(self, *, action: str, provider: str, succeeded: bool, seconds: float) -> None: ...

    def count_export(self, *, kind: str, succeeded: bool) -> None: ...

    def count_verification(self, *, passed: bool) -> None: ...
