"""Markdown as HTML, with its footnotes apart."""

from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.footnote import footnote_plugin


def render_markdown(text: str) -> tuple[str, list[tuple[str, str]]]:
    """The body, and the label and HTML of each note. Notes are numbered as they are first cited."""
    # Past its nesting limit, markdown-it drops text without a word.
    parser = MarkdownIt("commonmark", {"maxNesting": 100, "tasklists": True}).enable(["table", "strikethrough"])
    # When the plugin moves the notes itself, it drops those that are not cited or share a name.
    parser.use(footnote_plugin, inline=False, move_to_end=False)
    body, notes = _parted(parser.parse(text))
    numbers: dict[str, int] = {}

    def rendered(tokens: list[Token]) -> str:
        for mark in (child for token in tokens for child in token.children or () if child.type == "footnote_ref"):
            number = numbers.setdefault(mark.meta["label"], len(numbers) + 1)
            mark.type, mark.content = "html_inline", f"<sup>[{number}]</sup>"
        return str(parser.renderer.render(tokens, parser.options, {}))

    html, texts = rendered(body), [(name, rendered(tokens)) for name, tokens in notes]
    texts.sort(key=lambda note: numbers.setdefault(note[0], len(numbers) + 1))
    return html, [(str(numbers[name]), note) for name, note in texts]


def _parted(tokens: list[Token]) -> tuple[list[Token], list[tuple[str, list[Token]]]]:
    body: list[Token] = []
    notes: list[tuple[str, list[Token]]] = []
    opened = [body]
    for token in tokens:
        if token.type == "footnote_reference_open":
            opened.append([])
            notes.append((token.meta["label"], opened[-1]))
        elif token.type == "footnote_reference_close":
            opened.pop()
        else:
            opened[-1].append(token)
    return body, notes
