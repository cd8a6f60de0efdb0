from attestary.commands.context import Context
from attestary.commands.ports.work import Work
from attestary.domain.history.downloads import Downloaded, Downloads


def record_download(context: Context, trail: str, download: Downloaded) -> None:
    """Call it before the first byte goes out. A trail that is erased, or has not begun, gets no record."""

    def step(work: Work) -> None:
        work.lock(trail)
        if any(event for _, event in work.entries(trail, -1, 1)):
            work.load(Downloads, trail).record(download)

    context.store.change(context.caller, step)
