_OFFICE = "application/vnd.openxmlformats-officedocument"
_OPEN = "application/vnd.oasis.opendocument"
_BY_FORMAT = {
    "pdf": "application/pdf",
    "docx": f"{_OFFICE}.wordprocessingml.document",
    "pptx": f"{_OFFICE}.presentationml.presentation",
    "xlsx": f"{_OFFICE}.spreadsheetml.sheet",
    "odt": f"{_OPEN}.text",
    "odp": f"{_OPEN}.presentation",
    "ods": f"{_OPEN}.spreadsheet",
    "doc": "application/msword",
    "ppt": "application/vnd.ms-powerpoint",
    "xls": "application/vnd.ms-excel",
    "zip": "application/zip",
    "rtf": "application/rtf",
    "jpg": "image/jpeg",
    **{kind: f"image/{kind}" for kind in ("png", "gif", "bmp", "tiff", "webp")},
    **dict.fromkeys(("txt", "md", "csv", "html"), "text/plain"),  # An upload must never run as a page of ours.
}
BINARY = "application/octet-stream"
FILE_TYPES = tuple(dict.fromkeys(_BY_FORMAT.values()))


def media_type_of(file_format: str) -> str:
    return _BY_FORMAT.get(file_format, BINARY)
