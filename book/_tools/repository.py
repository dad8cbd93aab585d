"""Finds the public address of the book's repository, for the launch buttons."""

import re
import subprocess
from pathlib import Path

_HOSTED = re.compile(
    r"(?:(?:https?|ssh|git)://)?(?:[^/@]+@)?(?P<host>github\.com|gitlab\.com)(?::\d+)?[:/]"
    r"(?P<path>[\w.-]+/[\w./-]+?)(?:\.git)?/?"
)


def address(setting: str, root: Path) -> str | None:
    """The setting if there is one, or else the remote ``origin`` if Binder could reach it."""
    if not setting:
        return _public(_origin(root))
    if url := _public(setting):
        return url
    raise ValueError(
        "repository.url in _config.yml must be empty, or like https://github.com/OWNER/NAME "
        f"(or the same on gitlab.com); got {setting!r}"
    )


def _public(remote: str) -> str | None:
    """Rebuilt from its parts, so that no password or token in a remote reaches the site."""
    match = _HOSTED.fullmatch(remote.strip())
    return f"https://{match['host']}/{match['path']}" if match else None


def _origin(root: Path) -> str:
    # A copy of the book inside some other repository must not take that one's address.
    if not (root / ".git").exists():
        return ""
    command = ["git", "-C", str(root), "config", "--get", "remote.origin.url"]
    try:
        return subprocess.run(command, capture_output=True, text=True, check=False).stdout
    except FileNotFoundError:
        return ""
