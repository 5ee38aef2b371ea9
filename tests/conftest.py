"""What makes a run of the whole suite quick."""

import gc
import os
import tempfile
from pathlib import Path

import pytest

from support.shared_images import share_images

_IMAGES = "STAVEDLO_TEST_IMAGES"


def pytest_configure(config):
    if not hasattr(config, "workerinput"):
        folder = tempfile.TemporaryDirectory(prefix="stavedlo-images-")
        config.add_cleanup(folder.cleanup)
        os.environ[_IMAGES] = folder.name
    share_images(Path(os.environ[_IMAGES]))
    gc.set_threshold(20_000)


def pytest_collection_finish():
    """The tests and their modules stay to the end, so no collection of garbage need look at them."""
    gc.freeze()


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """At most times one worker is only waiting, for a station that runs in real time."""
    return (os.cpu_count() or 1) + 1
