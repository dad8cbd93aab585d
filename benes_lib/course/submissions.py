"""Finding students' notebooks, recognising the assignment, and restoring the cells we gave."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benes_lib.course.masters import Cell, Master

MAX_BYTES = 100_000_000


class Ungradable(Exception):
    """A submission cannot be run. The message says why, to the student."""


@dataclass(frozen=True)
class Submission:
    """A file that a student handed in, or their folder if it holds no notebook."""

    student: str
    path: Path


@dataclass(frozen=True, kw_only=True)
class Step:
    """A cell to run or read. ``cell`` is None for one that the student added."""

    source: str
    is_code: bool
    cell: Cell | None


@dataclass(frozen=True, kw_only=True)
class Script:
    """A student's own cells, set among the master's."""

    master: Master
    steps: list[Step]
    notes: list[str]


def _is_litter(name: str) -> bool:
    return name.startswith(".") or name in ("__MACOSX", "Thumbs.db", "desktop.ini")


def find_submissions(folder: Path) -> Iterator[Submission]:
    """Name each submission after its top folder, or after its file if that lies loose."""
    for entry in sorted(folder.iterdir()):
        if _is_litter(entry.name):
            continue
        if not entry.is_dir():
            yield Submission(entry.stem.removesuffix(".ipynb"), entry)
            continue
        notebooks = [
            path
            for path in sorted(entry.rglob("*"))
            if ".ipynb" in path.name.lower()
            and not path.is_dir()
            and not any(map(_is_litter, path.relative_to(entry).parts))
        ]
        for path in notebooks or [entry]:
            yield Submission(entry.name, path)


def read_script(path: Path, masters: list[Master]) -> Script:
    """Return what to run for a submission, or raise Ungradable."""
    notebook = _read_json(path)
    cells = [cell for cell in notebook["cells"] if isinstance(cell, dict)]
    return _merge(cells, _recognise(notebook, cells, masters))


def _read_json(path: Path) -> dict[str, Any]:
    # Not nbformat: editors break its schema in harmless ways, and only the sources are needed.
    try:
        if path.is_dir():
            raise Ungradable("The folder holds no notebook (.ipynb).")
        if path.suffix.lower() == ".zip":
            raise Ungradable("This is a zip archive. Unpack it, and grade the notebook inside.")
        if not path.is_file():
            raise Ungradable("This is not an ordinary file, or it is a broken link.")
        if path.stat().st_size > MAX_BYTES:
            raise Ungradable("The file is over 100 MB. Clear its outputs and hand it in again.")
        notebook = json.loads(path.read_bytes())
    except OSError as error:
        raise Ungradable(f"The file could not be read: {error.strerror}.") from None
    except (ValueError, RecursionError):
        notebook = None
    if not (isinstance(notebook, dict) and isinstance(notebook.get("cells"), list)):
        raise Ungradable("The file is not a Jupyter notebook, or it is damaged or cut short.")
    return notebook


def _field(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _source(cell: dict[str, Any]) -> str:
    source = cell.get("source") or ""
    text = "".join(map(str, source)) if isinstance(source, list) else str(source)
    return text.encode(errors="replace").decode().replace("\r\n", "\n")


def _recognise(notebook: dict[str, Any], cells: list[dict], masters: list[Master]) -> Master:
    """Go by the cells that came with the assignment, and failing those by the metadata."""
    sources = {_source(cell).strip() for cell in cells}
    lines = {line.strip() for source in sources for line in source.splitlines()}
    texts = [{cell.released.strip() for cell in master.cells} for master in masters]

    def evidence(n: int) -> tuple[int, bool]:
        own = texts[n].difference(*texts[:n], *texts[n + 1 :])
        found = len(own & sources) + (f"# {masters[n].title}" in lines)
        return found, _field(notebook, "metadata", "benes", "assignment") == masters[n].name

    best = max(range(len(masters)), key=evidence)
    if not any(evidence(best)):
        raise Ungradable("The notebook is none of the assignments. Work in the one handed out.")
    return masters[best]


def _identify(cell: dict[str, Any], unclaimed: list[Cell]) -> Cell | None:
    """Match by nbgrader's label or the cell's id; if an editor dropped both, by the text."""
    source = _source(cell).strip()
    labels = (_field(cell, "metadata", "nbgrader", "grade_id"), cell.get("id"))
    for known in unclaimed:
        if known.id in labels:
            return known
    for known in unclaimed:
        lead = known.released.partition("\n")[0]
        if source == known.released.strip() or (
            known.role == "written" and source.startswith(lead)
        ):
            return known
    return None


def _merge(cells: list[dict], master: Master) -> Script:
    """Keep the master's order. An added cell stays behind the known cell that it followed."""
    unclaimed = list(master.cells)
    handed_in: dict[str, str] = {}
    added: dict[str, list[Step]] = {}
    anchor = ""
    for cell in cells:
        source = _source(cell)
        if known := _identify(cell, unclaimed):
            unclaimed.remove(known)
            handed_in[anchor := known.id] = source
        elif source.strip():
            step = Step(source=source, is_code=cell.get("cell_type") == "code", cell=None)
            added.setdefault(anchor, []).append(step)

    steps, restored = added.get("", []), []
    for known in master.cells:
        theirs = handed_in.get(known.id, "")
        if known.role in ("answer", "written"):
            steps.append(Step(source=theirs, is_code=known.is_code, cell=known))
        else:
            steps.append(Step(source=known.released, is_code=known.is_code, cell=known))
            if known.role == "test" and theirs.strip() != known.released.strip():
                restored.append(known.question)
        steps += added.get(known.id, [])
    note = f"Self-checks that were edited or deleted have been put back: {', '.join(restored)}."
    return Script(master=master, steps=steps, notes=[note] if restored else [])
