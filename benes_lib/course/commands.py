"""The instructor's two commands. nbgrader is imported only when one of them is called."""

import csv
import re
import sys
from collections import Counter
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from benes_lib.core import checks

if TYPE_CHECKING:
    from benes_lib.course.marking import Report
    from benes_lib.course.masters import Master
    from benes_lib.course.submissions import Submission


def _read_masters(source: Path) -> "list[Master]":
    for package in ("nbgrader", "jupytext"):
        if find_spec(package) is None:
            raise ValueError(
                f"releasing and grading need {package}, which is not installed. "
                'In the book\'s folder, run: pip install -e ".[course]"'
            )
    from benes_lib.course.masters import read_masters

    return read_masters(Path(source))


def _refuse_to_overwrite(paths: list[Path]) -> None:
    for path in paths:
        if path.exists() or path.is_symlink():
            raise FileExistsError(f"'{path}' exists already. Choose another folder, or move it.")


def release(out: Path, *, source: Path) -> list[Path]:
    """Write the student version of each assignment: a notebook with no solution or hidden test.

    Parameters
    ----------
    out : pathlib.Path
        The folder to write to. It is made if need be.
    source : pathlib.Path
        The folder of masters, ``book/course/assignments`` in the book's repository.

    Returns
    -------
    list of pathlib.Path
        The notebooks.

    Raises
    ------
    ValueError
        If ``source`` holds no master or a faulty one, or the ``course`` extra is missing.
    FileExistsError
        If a different file already has a notebook's name. Nothing is written then.
    """
    masters = _read_masters(source)
    import nbformat

    out = Path(out)
    texts = {
        out / f"{master.name}.ipynb": f"{nbformat.writes(master.student_version)}\n".encode()
        for master in masters
    }
    new = [path for path in texts if not (path.is_file() and path.read_bytes() == texts[path])]
    _refuse_to_overwrite(new)
    out.mkdir(parents=True, exist_ok=True)
    for path in new:
        path.write_bytes(texts[path])
    return list(texts)


def grade(submissions: Path, out: Path, *, source: Path, timeout: float = 60) -> Path:
    """Run students' notebooks against the hidden tests, and write marks and feedback.

    This runs the students' code with your own rights. It prints a line for each submission. One
    that cannot be graded gets a row with the reason, and does not stop the rest.

    Parameters
    ----------
    submissions : pathlib.Path
        A folder that holds a folder for each student, or loose notebooks, or both. It is only read.
    out : pathlib.Path
        The folder for ``grades.csv``, the students' pages in ``feedback``, and ``marking.html``,
        which sets the written answers beside their marking guides.
    source : pathlib.Path
        The folder of masters from which the assignments were released.
    timeout : float
        The seconds that one cell or one test may take.

    Returns
    -------
    pathlib.Path
        The CSV.

    Raises
    ------
    ValueError
        If there is no submission or no master, ``out`` lies inside ``submissions``, ``timeout`` is
        not positive, or the ``course`` extra is missing.
    FileExistsError
        If ``out`` holds the results of an earlier grading.
    """
    timeout = checks.number("timeout", timeout, above=0, at_most=86_400)
    submissions, out = Path(submissions), Path(out)
    if not submissions.is_dir():
        raise ValueError(f"submissions must be a folder (unpack any archive); got '{submissions}'")
    if out.resolve().is_relative_to(submissions.resolve()):
        raise ValueError(f"out must lie outside the submissions, '{submissions}'; got '{out}'")
    table, pages, marking = out / "grades.csv", out / "feedback", out / "marking.html"
    _refuse_to_overwrite([table, pages, marking])
    masters = _read_masters(source)
    from benes_lib.course import reports
    from benes_lib.course.submissions import Ungradable, find_submissions, read_script

    found = list(find_submissions(submissions))
    if not found:
        raise ValueError(f"submissions must hold notebooks or folders; '{submissions}' has none")
    assignments = {}
    for submission in found:
        with suppress(Ungradable):
            assignments[submission] = read_script(submission.path, masters).master.name
    attempts = Counter((submission.student, name) for submission, name in assignments.items())
    columns = reports.csv_columns([m for m in masters if m.name in assignments.values()])

    pages.mkdir(parents=True)
    done = []
    with table.open("x", newline="", encoding="utf-8-sig", errors="replace") as file:
        rows = csv.DictWriter(file, columns)
        rows.writeheader()
        for n, submission in enumerate(found, start=1):
            report = _grade_one(submission, submissions, masters, timeout)
            name = assignments.get(submission, "")
            if (count := attempts[submission.student, name]) > 1:
                report.notes.append(f"This is one of {count} notebooks for the same assignment.")
            page = _free_name(pages, f"{submission.student[:50]} {name}")
            page.write_text(reports.feedback_page(report), encoding="utf-8", errors="replace")
            rows.writerow(reports.csv_row(report, f"feedback/{page.name}"))
            file.flush()
            line = " ".join([f"[{n}/{len(found)}] {report.file}: {report.summary}.", *report.notes])
            print("".join(c if c.isprintable() else "?" for c in line), flush=True)
            report.work.clear()
            done.append(report)
    marking.write_text(reports.marking_page(done, masters), encoding="utf-8", errors="replace")
    return table


def _grade_one(
    submission: "Submission", folder: Path, masters: "list[Master]", timeout: float
) -> "Report":
    from benes_lib.course.marking import Report, mark_script
    from benes_lib.course.submissions import Ungradable, read_script

    student, file = submission.student, submission.path.relative_to(folder).as_posix()
    report = Report(student=student, file=file)
    try:
        mark_script(read_script(submission.path, masters), report, timeout)
    except Ungradable as reason:
        return Report(student=student, file=file, notes=[str(reason)])
    except Exception as error:
        # The message could quote a hidden test, so the student's note leaves it out.
        print(f"{file!r}: {error!r}", file=sys.stderr)
        note = f"The grader failed on this notebook, with {type(error).__name__}."
        return Report(student=student, file=file, notes=[note])
    return report


def _free_name(folder: Path, label: str) -> Path:
    stem = re.sub(r"\W+", "-", label).strip("-") or "student"
    path, copy = folder / f"{stem}.html", 1
    while path.exists():
        copy += 1
        path = folder / f"{stem}-{copy}.html"
    return path
