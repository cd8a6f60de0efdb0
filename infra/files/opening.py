from attestary.infra.files.blobs import Blobs, FolderBlobs
from attestary.infra.settings import Settings


def open_blobs(settings: Settings) -> Blobs:
    if not settings.storage_url:
        return FolderBlobs(settings.data_folder() / "blobs")
    from attestary.infra.files.s3 import S3Blobs

    return S3Blobs(settings.storage_url)
