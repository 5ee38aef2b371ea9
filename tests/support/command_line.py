import os
import subprocess
import sys


def stavedlo(*arguments, typed="", cwd=None, timeout_s=300, **environment):
    """Runs the real command to its end."""
    return subprocess.run(
        [sys.executable, "-m", "stavedlo", *map(str, arguments)],
        input=typed,
        capture_output=True,
        encoding="utf-8",
        cwd=cwd,
        env=os.environ | environment,
        timeout=timeout_s,
    )
