"""Words commands and addresses so that the user can paste them, whatever their system and installation."""

import shlex
import subprocess
import sys
from pathlib import Path


def command_line(*words: str) -> str:
    """Windows' Command Prompt knows no single quotes."""
    if sys.platform != "win32":
        return shlex.join(words)
    return " ".join(_for_windows(word) for word in words)


def _for_windows(word: str) -> str:
    written = subprocess.list2cmdline([word])
    is_plain = written.startswith('"') or not any(sign in word for sign in "&|<>^()[]*,;'")
    return written if is_plain else f'"{written}"'


def pip(*arguments: str) -> str:
    """The pip of Stavědlo's own Python. Under pipx, or outside a virtual environment, `pip` is another's."""
    if Path(sys.prefix, "pipx_metadata.json").exists():
        return command_line("pipx", "runpip", Path(sys.prefix).name, *arguments)
    return command_line(sys.executable, "-m", "pip", *arguments)


def host_and_port(host: str, port: int) -> str:
    """An IPv6 address has colons of its own, and so goes in brackets."""
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
