"""A table as Markdown or HTML."""

import re
from typing import NamedTuple

from reliefcore.display import html_text
from reliefcore.text import printable

_MARKDOWN_SIGNS = re.compile(
    r"[\\`*\[\]|$~]|(?<![^\W_])_|_(?![^\W_])"
)  # an underscore inside a word is inert


class Sheet(NamedTuple):
    """A table for reading. Its first column holds names and its last notes, both of them users' text."""

    header: list[str]
    rows: list[list[str]]
    #: A last row with the mean of each column of gaps. The sentences say the same in words.
    means: list[str]
    sentences: list[str]


def markdown(sheet: Sheet) -> str:
    header, *body = [[_markdown_text(cell) for cell in row] for row in [sheet.header, *sheet.rows]]
    rule = ["---", *["---:"] * (len(header) - 2), "---"]
    table = "".join(f"| {' | '.join(row)} |\n" for row in [header, rule, *body])
    return table + "".join(f"\n{_markdown_text(sentence)}\n" for sentence in sheet.sentences)


def html(sheet: Sheet) -> str:
    header = "".join(f"<th>{html_text(cell)}</th>" for cell in sheet.header)
    body = "".join(f"<tr>{''.join(f'<td>{html_text(cell)}</td>' for cell in row)}</tr>" for row in sheet.rows)
    below = "<br>".join(map(html_text, sheet.sentences))
    return f"<table><thead><tr>{header}</tr></thead><tbody>{body}</tbody></table><p>{below}</p>"


def _markdown_text(text: str) -> str:
    text = printable(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return _MARKDOWN_SIGNS.sub(lambda match: f"\\{match[0]}", text)
