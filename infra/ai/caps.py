"""Reads a server's complaint that the answer's token cap is more than its model can give."""

import re

LEAST_CAP = 256  # With less room than this, it is the prompt that is too long.

# vLLM has worded it in each of these ways. OpenAI and Anthropic name the largest cap of the model.
_WINDOW_AND_PROMPT = re.compile(
    r"context length is (\d+) tokens(?: and your request has |\. However, you requested \d+ tokens \()(\d+)"
)
_LARGEST = re.compile(r"(?:supports at most|max_tokens: \d+ >) (\d+)")
_WINDOW = re.compile(r"cannot be greater than max_model_len=(?:max_total_tokens=)?(\d+)")
_PROMPT_UNCOUNTED = re.compile(r"requested \d+ output tokens")  # It stops counting at the first token too many.


def smaller_cap(complaint: str, cap: int) -> int | None:
    """The cap to try next. None if the complaint is of something else, or no useful cap would fit."""
    if found := _WINDOW_AND_PROMPT.search(complaint):
        room = int(found[1]) - int(found[2])
    elif found := _LARGEST.search(complaint):
        room = int(found[1])
    elif found := _WINDOW.search(complaint):
        room = int(found[1]) // 2
    elif _PROMPT_UNCOUNTED.search(complaint):
        room = cap // 2
    else:
        return None
    return room if LEAST_CAP <= room < cap else None
