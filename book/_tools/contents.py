"""Where the book's pages are, according to its table of contents."""

from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[2]


def pages(root: Path = ROOT) -> dict[Path, int | None]:
    """Each page's source, in reading order, with its chapter number if it has one."""
    toc = yaml.safe_load((root / "_toc.yml").read_text("utf-8"))
    found: dict[Path, int | None] = {root / f"{toc['root']}.md": None}
    count = 0
    for part in toc["parts"]:
        numbered = bool(part.get("numbered"))
        for chapter in part["chapters"]:
            count += numbered
            found[root / f"{chapter['file']}.md"] = count if numbered else None
    return found


def is_notebook(source: Path) -> bool:
    """Whether a page has code to run, and so a paired ``.ipynb``."""
    return source.is_file() and "```{code-cell}" in source.read_text("utf-8")
