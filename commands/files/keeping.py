from attestary.commands.ports.work import Work
from attestary.domain.files.stored_file import FileStored, SealedFile, StoredFile


def keep_file(work: Work, trail: str, file: SealedFile) -> None:
    """Make a staged file part of a trail: it is then in its bundles and backups, and is erased with it."""
    work.load(StoredFile, trail, file.id).record(FileStored(file.sha256, file.size), file.wrapped_key)
