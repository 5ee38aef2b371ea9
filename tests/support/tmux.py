"""A real terminal, with a server of its own."""

import os
import re
import shlex
import shutil
import subprocess
import sys

from support import require, until


class Tmux:
    def __init__(self, folder):
        self._folder = folder

    def __call__(self, *arguments):
        command = [require(shutil.which("tmux"), "tmux"), "-u", "-f", "/dev/null", "-S", "tmux", *arguments]
        environment = os.environ | {"XDG_STATE_HOME": str(self._folder)}
        return subprocess.run(
            command, cwd=self._folder, env=environment, capture_output=True, encoding="utf-8"
        ).stdout

    def start(self, *arguments):
        program = shlex.join([sys.executable, "-m", "stavedlo", *arguments])
        self("new-session", "-d", "-x", "100", "-y", "24", f"{program}; echo left with $?; sleep 60")

    def shows(self, pattern):
        until(lambda: re.search(pattern, self("capture-pane", "-p")))
