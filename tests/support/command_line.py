import os
import subprocess
import sys


def stavedlo(*arguments, typed="", cwd=None, **environment):
    """Runs the real command to its end."""
    return subprocess.run(
        [sys.executable, "-m", "stavedlo", *map(str, arguments)],
        input=typed,
        capture_output=True,
        encoding="utf-8",
        cwd=cwd,
        env=os.environ | environment,
        timeout=300,
    )
