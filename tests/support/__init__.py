"""What several test modules share."""

import os
import time

import pytest

PATIENCE_S = 60


def require(found, what):
    """Skips on a user's machine that lacks `what`, but never in CI."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")
    return found


def long(*arguments):
    """A case of a parametrised test that `make test` leaves to `make long-tests`."""
    return pytest.param(*arguments, marks=pytest.mark.long)


def until(condition, step=lambda: time.sleep(0.01), patience_s=PATIENCE_S):
    deadline = time.monotonic() + patience_s
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        step()
    return result
