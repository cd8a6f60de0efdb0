"""Where the embedding model's files are. Only a command downloads them, never a request."""

import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

from attestary.domain.errors import Unavailable
from attestary.infra.settings import Settings

USUAL_MODEL = "Xenova/all-MiniLM-L6-v2"
TOKENIZER = "tokenizer.json"
WEIGHTS = ("onnx/model_quantized.onnx", "onnx/model.onnx", "model_quantized.onnx", "model.onnx")


def model_folder(settings: Settings) -> Path:
    return Path(settings.embedding_model).expanduser() if settings.embedding_model else _installed(settings)


def weights_in(folder: Path) -> Path:
    for name in WEIGHTS:
        if (folder / name).is_file() and (folder / TOKENIZER).is_file():
            return folder / name
    raise Unavailable("invalid_model", f"{folder} must be a folder with {TOKENIZER} and model.onnx or onnx/model.onnx.")


def install_model(settings: Settings, source: str, check: Callable[[Path], object]) -> None:
    """Copy a model from a folder, or from the Hugging Face Hub, into the data folder."""
    if settings.embedding_model:
        raise Unavailable("model_is_set", "ATTESTARY_EMBEDDING_MODEL names the model. Unset it to install one.")
    folder = Path(source).expanduser()
    tokenizer, weights = (folder / TOKENIZER, weights_in(folder)) if folder.is_dir() else _download(source)
    with tempfile.TemporaryDirectory(dir=settings.data_folder(), prefix=".draft-") as scratch:
        (draft := Path(scratch, "model")).mkdir()
        shutil.copyfile(tokenizer, draft / TOKENIZER)
        shutil.copyfile(weights, draft / "model.onnx")
        check(draft)
        shutil.rmtree(_installed(settings), ignore_errors=True)
        draft.rename(_installed(settings))


def lacks_extra() -> Unavailable:
    return Unavailable(
        "no_embeddings", "An embedding model needs the `embeddings` extra: install attestary[embeddings]."
    )


def _installed(settings: Settings) -> Path:
    return settings.data_folder() / "embedding-model"


def _download(name: str) -> tuple[Path, Path]:
    try:
        from huggingface_hub import hf_hub_download
        from huggingface_hub.errors import EntryNotFoundError
    except ImportError as error:
        raise lacks_extra() from error
    try:
        tokenizer = Path(hf_hub_download(name, TOKENIZER))
        for weights in WEIGHTS:
            try:
                return tokenizer, Path(hf_hub_download(name, weights))
            except EntryNotFoundError:
                continue
    except Exception as error:  # The Hub's client lets those of its transport through.
        raise Unavailable("no_model", f"{name} is no folder, and cannot be downloaded: {error}") from error
    raise Unavailable("no_model", f"{name} has no weights in ONNX form.")
