"""Rows of text as a Markdown, LaTeX or HTML table. The first and last columns hold users' text."""

import re

from reliefcore.display import html_text
from reliefcore.text import printable

_LATEX = {
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"},
    # After the \\ that ends a row, these would be read as its arguments; two hyphens would become a dash.
    **{"[": "{[}", "]": "{]}", "*": "{*}", "--": "-{}-"},
}
_LATEX_SIGNS = re.compile("|".join(map(re.escape, _LATEX)))
_MARKDOWN_SIGNS = re.compile(
    r"[\\`*\[\]|$~]|(?<![^\W_])_|_(?![^\W_])"
)  # an underscore inside a word is inert


def markdown(rows: list[list[str]], sentences: list[str]) -> str:
    header, *body = [[_markdown_text(cell) for cell in row] for row in rows]
    rule = ["---", *["---:"] * (len(header) - 2), "---"]
    table = "".join(f"| {' | '.join(row)} |\n" for row in [header, rule, *body])
    return table + "".join(f"\n{_markdown_text(sentence)}\n" for sentence in sentences)


def latex(rows: list[list[str]], sentences: list[str]) -> str:
    """A tabular that needs no package, with the sentences after it as comments."""
    header, *body = [" & ".join(map(_latex_text, row)) + r" \\" for row in rows]
    begin = rf"\begin{{tabular}}{{l{'r' * (len(rows[0]) - 2)}l}}"
    lines = [begin, r"\hline", header, r"\hline", *body, r"\hline", r"\end{tabular}"]
    return "\n".join([*lines, *(f"% {printable(sentence)}" for sentence in sentences), ""])


def html(rows: list[list[str]], sentences: list[str]) -> str:
    header = "".join(f"<th>{html_text(cell)}</th>" for cell in rows[0])
    body = "".join(f"<tr>{''.join(f'<td>{html_text(cell)}</td>' for cell in row)}</tr>" for row in rows[1:])
    below = "<br>".join(map(html_text, sentences))
    return f"<table><thead><tr>{header}</tr></thead><tbody>{body}</tbody></table><p>{below}</p>"


def _markdown_text(text: str) -> str:
    text = printable(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return _MARKDOWN_SIGNS.sub(lambda match: f"\\{match[0]}", text)


def _latex_text(text: str) -> str:
    return _LATEX_SIGNS.sub(lambda match: _LATEX[match[0]], printable(text))
