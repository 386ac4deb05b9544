"""Fixtures and settings that all the tests share."""

import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# A wrong index in a kernel then fails the test. This must be set before fiwa is imported.
os.environ.setdefault("FIWA_CHECK_BOUNDS", "1")

settings.register_profile(
    "fiwa",
    derandomize=True,
    max_examples=40,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("fiwa")


@pytest.fixture(scope="session", autouse=True)
def signals_reach_children():
    """Under nohup, or in a script's background, some signals are ignored, and children inherit
    that. A handler that does nothing protects this process as well, and is not inherited."""
    for name in ("SIGHUP", "SIGINT", "SIGQUIT"):
        if (number := getattr(signal, name, None)) and signal.getsignal(number) == signal.SIG_IGN:
            signal.signal(number, lambda *_: None)


@pytest.fixture(scope="session")
def data():
    """The folder of public data, which is no part of the project."""
    folder = os.environ.get("FIWA_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("FIWA_DATA does not name the folder of public data")
    return Path(folder).resolve()


def pytest_make_parametrize_id(val, argname):
    """Keep bytes out of tests' names, which workers must agree on: packed ones hold the time."""
    return argname if isinstance(val, bytes) else None
