"""Users' text in LaTeX: harmless, in any script, and of a width that is known beforehand."""

import re
import unicodedata

from reliefcore.text import printable

#: pdfLaTeX stops at a letter that its fonts lack, and XeLaTeX and LuaLaTeX leave it out. So a text that is
#: not ASCII has three parts: its highest code point, by which to test the font; the text; and the text in
#: the letters that every LaTeX has. xeCJK changes the font by itself.
DEFINITIONS = (
    r"\providecommand{\rrtext}[3]{\ifdefined\setCJKmainfont#2\else"
    r"\ifdefined\Umathchar\iffontchar\font#1 #2\else#3\fi\else#3\fi\fi}"
)

_SIGNS = {
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"},
    # After the \\ that ends a row, these would be read as its arguments.
    **{"[": "{[}", "]": "{]}", "*": "{*}"},
}
_LETTERS = dict(zip("ßøØłŁæÆœŒı", ("ss", "o", "O", "l", "L", "ae", "AE", "oe", "OE", "i"), strict=True))
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)

#: Upper limits on the widths of Computer Modern, in em. Any other character may be 1.05 wide.
_WIDTHS = {
    **dict.fromkeys("ABCDEFGHKLNOPQRSTUVXYZ&<>=+", 0.8),
    **dict.fromkeys("m%#", 0.84),
    "w": 0.73,
    **dict.fromkeys("bdhknpquvxyJ", 0.56),
    **dict.fromkeys('0123456789acegoz/_*?"$', 0.5),
    **dict.fromkeys("frstI()", 0.4),
    **dict.fromkeys(" -ijl.,:;!'[]|", 0.34),
}


def latex_text(text: str, room: float = float("inf")) -> str:
    """A word that is wider than `room` em may break after any letter."""
    text = unicodedata.normalize("NFC", printable(text))
    if text.isascii():
        return _written(text, room, as_it_is=True)
    own, latin = (_written(text, room, as_it_is) for as_it_is in (True, False))
    return rf"\rrtext{{{ord(max(text))}}}{{{own}}}{{{latin}}}"


def width(text: str) -> float:
    """At least the width of the text in em, in either spelling."""
    return sum(map(_letter_width, printable(text)))


def _written(text: str, room: float, as_it_is: bool) -> str:
    words = []
    for word in text.split(" "):
        letters = [_SIGNS.get(letter, letter) if as_it_is else _in_any_latex(letter) for letter in word]
        words.append((r"\allowbreak{}" if width(word) > room else "").join(letters))
    return re.sub("-(?=-)", "-{}", " ".join(words))  # two hyphens would become a dash


def _in_any_latex(letter: str) -> str:
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if letter in _LETTERS:
        return rf"\{_LETTERS[letter]}{{}}"
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return rf"\{_ACCENTS[marks[0]]}{{{base}}}"
    return "".join(_SIGNS.get(each, each) for each in _romanised(letter))


def _letter_width(letter: str) -> float:
    latin = sum(_WIDTHS.get(each, 1.05) for each in _romanised(letter))
    return latin if letter.isascii() or unicodedata.name(letter, "").startswith("LATIN") else max(latin, 1.0)


def _romanised(letter: str) -> str:
    if letter.isascii():
        return letter
    from anyascii import anyascii

    return anyascii(letter)
