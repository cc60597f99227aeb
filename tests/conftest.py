import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of public benchmark files, which the project may not redistribute."""
    folder = os.environ.get("RELIEFROUTE_DATA")
    if not folder:
        pytest.skip("set RELIEFROUTE_DATA to a folder of CVRPLIB and TSPLIB files to run this test")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def cases():
    """The folder of small inputs of kinds that break routing tools."""
    return Path(__file__).parent / "cases"
