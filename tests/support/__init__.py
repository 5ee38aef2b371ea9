"""What several test modules share."""

import os

import pytest


def require(found, what):
    """Skips on a user's machine that lacks `what`, but never in CI."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")
    return found
