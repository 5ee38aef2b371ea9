"""A systemd unit that runs a station from power-up."""

import getpass
import sys

SOCKET = "/run/stavedlo/console"

_UNIT = """\
[Unit]
Description=Stavědlo interlocking
After=network.target

[Service]
User={user}
ExecStart={command}
# The broker's login, if there is one.
EnvironmentFile=-/etc/stavedlo/mqtt
# The console's socket lives here.
RuntimeDirectory=stavedlo
WorkingDirectory=/run/stavedlo
# After a crash it starts as at power-up, with every signal at Stop. A bad file is not tried again.
Restart=on-failure
RestartSec=5
RestartPreventExitStatus=2
Nice=-10

[Install]
WantedBy=multi-user.target
"""


def unit(arguments: list[str]) -> str:
    """`arguments` follow `stavedlo`. Paths among them must be absolute."""
    words = [sys.executable, "-m", "stavedlo", *arguments]
    return _UNIT.format(user=getpass.getuser(), command=" ".join(map(_quoted, words)))


def _quoted(word: str) -> str:
    for special, escaped in (("\\", "\\\\"), ('"', '\\"'), ("\n", "\\n"), ("%", "%%"), ("$", "$$")):
        word = word.replace(special, escaped)
    return f'"{word}"'
