"""Which code page a file is in, when it is not Unicode and so does not say.

General detectors need sentences, and a table holds a few place names. So each code page is scored by how
well the letters that it gives fit the alphabet of one language that is written in it.
"""

import math
import re
import unicodedata
from collections import Counter
from contextlib import suppress
from itertools import islice

from reliefcore.errors import InputError

#: For each code page, the letters beyond ASCII of some of its languages, the most frequent first.
_ALPHABETS = {
    "cp1252": (
        *("üöäß", "éèêçâôîàûëïœù", "áíóéñúü", "ãáçéíóúêôâõà", "àèòìùé", "öäåé", "øåæé", "íðáöóúæéþý"),
        "éüáöãíóäèçñøåúôâêßàëîïòìæõûœù",  # places from several countries
    ),
    "cp1254": ("ıüşçğöİâîû",),
    "cp1250": ("łóąężśńćź", "íáěéřýžčšůňúťďó", "áíčžšýéľúňôťďóä", "áéöóőíüúű", "şăţâî", "čšćžđ"),
    "cp1257": ("ėšžųūįąčę", "āēīšūņļžķčģ"),
    "cp1251": ("оаеинрсквлтмдпугбяьыйзчжхшцюіфщэєїёъ",),
    "cp1253": ("αοινρτεσςλκάίμπηυόέγδήθβύχώφωξζψϊ",),
    "cp1255": ("יוהלראתבמשנםעדקחפסכגןטצזךףץ",),
    "cp1256": ("اليمورنبةدتعسهحقفكجطصأشخزىغإضثذءظئیکپچگ",),
    "cp850": ("üöäß", "éèêçâôîàûëï", "áíóéñúü", "ãáçéíóúêôâõà"),
    "mac_roman": ("üöäß", "éèêçâôîàûëï", "áíóéñúü", "ãáçéíóúêôâõà"),
}
_HEAD_START = {"cp1252": 1.5, "cp850": -2.0, "mac_roman": -2.0}  # log-odds: how often files come in each
_PUNCTUATION = "\xa0°–—‘’“”„«»€£·…"
_FOREIGN, _NONSENSE = math.log(1e-3), math.log(1e-5)
_EAST_ASIAN = ["cp932", "gb18030", "cp949", "cp950", "cp874"]
#: The Western letters that Czech and Turkish ones turn into, where no Western language puts them.
_MISPLACED = re.compile("ì[a-z]|ðý|^Ý|ý$")
_WORD = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff][A-Za-z\x80-\xff]{0,60}")


def guess_code_page(data: bytes) -> tuple[str, str | None]:
    """The likeliest code page, and a warning that shows a word as it was read, if it affects any."""
    first = re.search(rb"[\x80-\xff]", data)
    start = max(0, first.start() - 30) if first else 0
    sample = data[start : start + 500_000]
    words = list(dict.fromkeys(match[0] for match in islice(_WORD.finditer(sample), 2_000)))
    scores = {page: _score(words, page) for page in _ALPHABETS}
    best = max(scores, key=lambda page: scores[page])
    _refuse_mixture(data, words)
    if scores[best] < _FOREIGN * 0.7 * sum(byte > 127 for word in words for byte in word):
        best = _east_asian(sample) or best
    readings = [word.decode(best, errors="replace") for word in words]
    shown = [word for word in readings if any(c.isalpha() and not c.isascii() for c in word)][:3]
    if not shown:
        return best, None
    return best, (
        f"the file does not state its encoding and was read as {best}, which gives {', '.join(shown)}; "
        "if that is misspelt, name the encoding with --encoding"
    )


def _score(words: list[bytes], page: str) -> float:
    """The log-likelihood of the words under the language of this code page that fits them best."""
    try:
        decoded = [word.decode(page) for word in words]
    except UnicodeDecodeError:
        return -math.inf
    counts = Counter(letter for word in decoded for letter in word if not letter.isascii())
    fit = max(sum(n * _log_chance(c, alphabet) for c, n in counts.items()) for alphabet in _ALPHABETS[page])
    return fit + _HEAD_START.get(page, 0) + _FOREIGN * sum(map(_oddities, decoded))


def _log_chance(letter: str, alphabet: str) -> float:
    rank = alphabet.find(letter if letter == "İ" else letter.lower())
    if rank >= 0:  # Zipf's law, flattened a little
        return -math.log((rank + 2) * math.log(len(alphabet) / 1.5 + 1))
    if letter in _PUNCTUATION:
        return math.log(0.03)
    return _FOREIGN if letter.isalpha() else _NONSENSE


def _oddities(word: str) -> int:
    """Count what spelling avoids: two scripts in a word, a capital after a small letter, accents only."""
    letters = [letter for letter in word if letter.isalpha()]
    scripts = {unicodedata.name(letter, "?").split()[0] for letter in letters}
    capitals = sum(a.islower() and b.isupper() for a, b in zip(word, word[1:], strict=False))
    only_accents = scripts == {"LATIN"} and len(letters) > 2 and not any(map(str.isascii, letters))
    return (len(scripts) > 1) + capitals + only_accents * len(letters) + len(_MISPLACED.findall(word))


def _refuse_mixture(data: bytes, words: list[bytes]) -> None:
    """Bytes in a code page are hardly ever valid UTF-8 by chance, so such a file is damaged UTF-8."""
    valid = 0
    for word in words:
        with suppress(UnicodeDecodeError):
            valid += any(map(str.isascii, word.decode("utf-8"))) and max(word.decode("utf-8")) < "\u0250"
    if valid > len(words) / 4:
        try:
            data.decode("utf-8")
        except UnicodeDecodeError as error:
            raise InputError(
                "the file is UTF-8 but this line is not; retype it, or name the encoding with --encoding",
                line=data.count(b"\n", 0, error.start) + 1,
            ) from None


def _east_asian(sample: bytes) -> str | None:
    from charset_normalizer import from_bytes

    whole_lines = sample[sample.find(b"\n", 0, 30) + 1 : sample.rfind(b"\n") + 1 or None]
    match = from_bytes(whole_lines, cp_isolation=_EAST_ASIAN).best()
    return match.encoding if match else None
