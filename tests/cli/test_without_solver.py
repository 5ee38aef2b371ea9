"""As on a 32-bit Pi, which has no python-sat."""

import subprocess
import sys

PROGRAM = "import sys; sys.modules['pysat'] = None; from stavedlo.cli import main; main()"


def run(*arguments):
    return subprocess.run([sys.executable, "-c", PROGRAM, *arguments], capture_output=True, encoding="utf-8")


def test_the_help_loads_every_other_command_and_the_proof_says_what_to_do():
    listed = run("--help").stdout.splitlines()
    assert {line.split()[0] for line in listed if "Needs python-sat" in line} == {"flash", "prove"}
    done = run("prove", "first", "--json")
    assert done.returncode == 2 and "install python-sat" in done.stderr
