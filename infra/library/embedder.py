"""A sentence-embedding model in ONNX form, run on this machine. It needs the `embeddings` extra."""

from hashlib import file_digest
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from attestary.domain.errors import Unavailable
from attestary.infra.library.model_files import TOKENIZER, lacks_extra, weights_in

Vector = NDArray[np.float32]

MOST_TOKENS = 256
MOST_CHARACTERS = 4000


class Embedder:
    def __init__(self, folder: Path, threads: int = 1) -> None:
        try:
            import onnxruntime
            import tokenizers
        except ImportError as error:
            raise lacks_extra() from error
        weights, options = weights_in(folder), onnxruntime.SessionOptions()
        options.intra_op_num_threads = threads
        options.add_session_config_entry("session.intra_op.allow_spinning", "0")
        try:
            self._tokenizer = tokenizers.Tokenizer.from_file(str(folder / TOKENIZER)).compile()
            self._session = onnxruntime.InferenceSession(weights, options, providers=["CPUExecutionProvider"])
            self.embed("A trial.")
        except Exception as error:  # Neither library has a common kind of error.
            raise Unavailable("invalid_model", f"The model in {folder} cannot be used: {error}") from error
        with weights.open("rb") as file:
            self.name = file_digest(file, "sha256").hexdigest()[:16]

    def embed(self, text: str) -> Vector:
        """The mean of the tokens' vectors, at unit length."""
        tokens = list(self._tokenizer.encode(text[:MOST_CHARACTERS], padding=None, truncation=None).ids)
        ids = np.array([tokens[:-1][: MOST_TOKENS - 1] + tokens[-1:]], np.int64)
        inputs = {"input_ids": ids, "attention_mask": np.ones_like(ids), "token_type_ids": np.zeros_like(ids)}
        [output, *_] = self._session.run(None, {one.name: inputs[one.name] for one in self._session.get_inputs()})
        vector: Vector = output[0].mean(axis=0) if output.ndim == 3 else output[0]
        return vector / np.float32(np.linalg.norm(vector))
