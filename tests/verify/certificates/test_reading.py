import gzip
import json
import random

import pytest

from tests.certificate_tools import five_sites
from verify.certificates import reading
from verify.certificates.checking import verify_certificate

TEXT = json.dumps(five_sites()).encode()


def verdict_on(data, tmp_path):
    (tmp_path / "proof").write_bytes(data)
    return verify_certificate(tmp_path / "proof")


@pytest.mark.parametrize(
    "data",
    [
        gzip.compress(TEXT),
        b"\xef\xbb\xbf" + TEXT,
        TEXT.decode().encode("utf-16"),
        TEXT.replace(b", ", b",\r\n"),
    ],
    ids=["gzip", "byte order mark", "utf-16", "windows"],
)
def test_a_file_is_read_however_it_was_saved(data, tmp_path):
    assert verdict_on(data, tmp_path).valid


DAMAGED = {
    "empty": (b"", "not JSON"),
    "cut short": (TEXT[:-9], "not JSON"),
    "a cut archive": (gzip.compress(TEXT)[:-9], "cannot be read"),
    "binary": (bytes(range(256)), "not JSON"),
    "a pickle": (b"cos\ngetcwd\n(tR.", "not JSON"),
    "nested": (b"[" * 100_000 + b"]" * 100_000, "nested too deeply"),
    "many lists": (b"[" + b"[]," * 2_000_001 + b"0]", "lists and objects"),
    "a long number": (TEXT.replace(b"52", b"9" * 100_000), "not JSON"),
    "a huge number": (TEXT.replace(b"52", b"9" * 400), "value must be a finite number"),
    "infinity": (TEXT.replace(b"52", b"1e999"), "value must be a finite number"),
    "not a number": (TEXT.replace(b"12", b"NaN"), "each of times[1] must be"),
    "negative": (TEXT.replace(b"12", b"-12"), "each of times[1] must be"),
    "a key twice": (TEXT.replace(b'"bound"', b'"bound": 0, "bound"'), "same key twice"),
    "a list": (b"[1]", "must be an object"),
    "a later format": (TEXT.replace(b'"format": 1', b'"format": 2'), "reads format 1, got 2"),
    "an unknown rule": (TEXT.replace(b'"depots"', b'"\\u001b[2J": 1, "depots"'), r"unknown field '\x1b[2J'"),
    "a saved plan": (b'{"format": 1, "routes": [[1]]}', "lacks problem"),
}


@pytest.mark.parametrize("kind", DAMAGED)
def test_a_damaged_file_is_unreadable_and_the_reason_is_short(kind, tmp_path):
    verdict = verdict_on(DAMAGED[kind][0], tmp_path)
    assert (verdict.valid, verdict.readable) == (False, False)
    assert DAMAGED[kind][1] in verdict.reason and len(verdict.reason) < 250


def test_an_archive_is_not_unpacked_beyond_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "MOST_BYTES", 100_000)
    damaged_at_its_end = gzip.compress(b" " * 2_000_000)[:-4]
    assert "more than 100,000 bytes" in verdict_on(damaged_at_its_end, tmp_path).reason


def test_a_folder_and_things_that_are_not_data_are_refused(tmp_path):
    circle = five_sites()
    circle["routes"].append(circle["routes"])
    for given in (tmp_path, "no\0name", None, 7, object(), circle, {1: 2}, five_sites() | {"proof": circle}):
        assert not verify_certificate(given).valid


def test_changed_bytes_never_raise(tmp_path):
    draw, refused = random.Random(0), 0
    for _ in range(300):
        at = draw.randrange(len(TEXT))
        refused += not verdict_on(
            TEXT[:at] + bytes([draw.choice(b'019-.e"[]{},')]) + TEXT[at + 1 :], tmp_path
        )
    assert refused > 200
