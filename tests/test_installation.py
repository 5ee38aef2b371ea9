"""A clean environment outside the checkout. It takes its dependencies from the package index."""

import os
import re
import shutil
import subprocess
import sys
import urllib.request

import pytest

from stavedlo.station.files.shipped import ROOT
from support import require
from support.first_station import DETECTORS
from support.unix_pico import UnixPico


def run(*command, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, encoding="utf-8", timeout=600, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.long
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_every_main_command_works_once_installed(source, tmp_path, monkeypatch):
    require(shutil.which("git") and (ROOT / ".git").exists(), "a git checkout")
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    home = tmp_path / "moje nádraží"
    home.mkdir()
    monkeypatch.chdir(home)
    pip = (sys.executable, "-m", "pip", "--disable-pip-version-check", "--quiet")
    package = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        run(*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT)
        (package,) = tmp_path.glob("*.whl")
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    run(*pip, "--python", tmp_path / "venv/bin/python", "install", "--no-compile", package)
    stavedlo = tmp_path / "venv/bin/stavedlo"

    assert "Bílina L RC 3:22" in run(stavedlo, "run", "bilina", input="VC L 1K\noccupy W1\nRC L\n")
    run(stavedlo, "new", "Ves")
    assert "0 failed" in run(stavedlo, "test", "Ves.scenario")
    assert "PROVED" in run(stavedlo, "prove", "first")
    with UnixPico(tmp_path, closed=DETECTORS) as pico:
        assert "OK First runs" in run(
            stavedlo, "flash", "first", "--pinmap", "first-pico", "--port", pico.port
        )

    arguments = [stavedlo, "panel", "bilina", "--listen", "127.0.0.1:0"]
    with (
        open(os.devnull) as nothing,
        subprocess.Popen(arguments, stdin=nothing, stdout=subprocess.PIPE) as panel,
    ):
        try:
            url = next(
                found[0] for line in panel.stdout if (found := re.search(r"http://\S+/", line.decode()))
            )
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            page = direct.open(url, timeout=60).read().decode()
            script = re.search(r'src="([^"]+\.js)"', page)[1]
            assert direct.open(url + script.lstrip("/"), timeout=60).status == 200
        finally:
            panel.kill()
