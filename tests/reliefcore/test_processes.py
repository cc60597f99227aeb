import os
import pickle
import signal
import sys

from reliefcore.processes import Child


def describe_myself(requests, replies):
    print("a solver's chatter", flush=True)
    seen = {
        "standard input": os.read(0, 10),  # first, so that it would take the request if it could
        "request": requests.read(),
        "ignores Ctrl-C": signal.getsignal(signal.SIGINT) == signal.SIG_IGN,
        "path": sys.path,
        "environment": os.environ["COLOUR"],
    }
    replies.write(pickle.dumps(seen))
    replies.flush()


def test_a_child_talks_on_private_pipes_and_has_its_parents_path(tmp_path, monkeypatch):
    """Nothing may block on descriptor 0, which on Windows would hang the import of SciPy."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "signal.py").write_text("raise SystemExit('a file in the current folder was imported')")
    with (tmp_path / "errors").open("wb") as errors:
        child = Child(describe_myself, {"COLOUR": "green"}, errors)
    replies, _ = child.process.communicate(b"order\r\n\x1a")  # a text pipe would change those on Windows
    assert pickle.loads(replies) == {
        "standard input": b"",
        "request": b"order\r\n\x1a",
        "ignores Ctrl-C": True,
        "path": sys.path,
        "environment": "green",
    }
    assert (tmp_path / "errors").read_text() == "a solver's chatter\n"
