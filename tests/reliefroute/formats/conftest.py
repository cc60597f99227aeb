import pytest

from reliefcore.errors import InputError
from reliefroute.formats import read


@pytest.fixture
def saved(tmp_path):
    """Saves text or bytes under a name, and returns the path."""

    def save(content, name="input.txt"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def refusal():
    """The error with which reading fails."""

    def attempt(path, **options):
        with pytest.raises(InputError) as caught:
            read(path, **options)
        return caught.value

    return attempt
