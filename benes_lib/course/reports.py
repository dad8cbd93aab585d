"""What grading writes: rows of the CSV, a page for each student, and one for the marker."""

import re
from collections.abc import Iterator

from jinja2 import Environment, PackageLoader, StrictUndefined
from nbformat import NotebookNode

from benes_lib.course.marking import Report
from benes_lib.course.masters import Master

MAX_SHOWN = 4_000
COLUMNS = ["student", "assignment", "status", "marks", "awaiting", "out_of", "notes", "file"]
_PAGES = Environment(
    loader=PackageLoader("benes_lib.course"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def _as_text(value: str) -> str:
    """Stop a spreadsheet from reading a cell as a formula."""
    return f"'{value}" if re.match(r"\s*[=+\-@＝＋－＠]|[\t\r\n]", value) else value


def csv_row(report: Report, feedback: str) -> dict[str, str]:
    """Return a submission's row. One that was not graded has empty marks, and never zeros."""
    row = {
        "student": report.student,
        "status": "not graded",
        "notes": " ".join(report.notes),
        "file": report.file,
        "feedback": feedback,
    }
    if report.master:
        row |= {
            "assignment": report.master.name,
            "status": "awaiting instructor" if report.awaiting else "graded",
            "marks": f"{report.earned:g}",
            "awaiting": f"{report.awaiting:g}",
            "out_of": f"{report.possible:g}",
        }
    for mark in report.marks:
        row[f"q{mark.question.question}"] = (
            "awaiting" if mark.earned is None else f"{mark.earned:g}"
        )
    return {column: _as_text(value) for column, value in row.items()}


def csv_columns(masters: list[Master]) -> list[str]:
    """Return the CSV's header, with a column for each question of these assignments."""
    questions = {f"q{cell.question}" for master in masters for cell in master.questions}
    in_order = sorted(questions, key=lambda q: re.sub(r"\d+", lambda n: n[0].zfill(9), q))
    return [*COLUMNS, "feedback", *in_order]


def _shown(outputs: list[NotebookNode]) -> Iterator[tuple[str, str]]:
    """Yield pictures and plain text. A student's HTML and scripts never reach the page."""
    room = MAX_SHOWN
    for output in outputs:
        data = output.get("data", {})
        if output.get("ename") in ("KeyboardInterrupt", "CellTimeoutError"):
            continue
        if output.output_type == "error":
            yield "error", f"{output.ename}: {output.evalue}"[:MAX_SHOWN]
        elif room > 0 and "image/png" in data:
            room -= MAX_SHOWN // 10
            yield "image", data["image/png"]
        elif room > 0 and (text := str(output.get("text") or data.get("text/plain", ""))):
            text = re.sub(r"\x1b\[[0-9;]*[A-Za-z]", "", text)
            yield "text", text if len(text) < room else f"{text[:room]}\n[The rest is left out.]"
            room -= len(text)


def feedback_page(report: Report) -> str:
    """Return the page for the student. It needs no network, and holds no solution."""
    return _PAGES.get_template("feedback.html").render(report=report, shown=_shown)


def marking_page(reports: list[Report], masters: list[Master]) -> str:
    """Return the instructor's page: each written question's guide, then everyone's answers."""
    answers = [(report, mark) for report in reports for mark in report.marks if mark.earned is None]
    questions = [
        (master, cell, theirs)
        for master in masters
        for cell in master.questions
        if (theirs := [(report, mark) for report, mark in answers if mark.question is cell])
    ]
    return _PAGES.get_template("marking.html").render(questions=questions)
