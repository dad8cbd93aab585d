"""Running one submission, and deciding each question's mark.

A mark needs the examiner's word that both the self-check and the hidden tests passed. nbgrader's
own rule, that a test passes if it left no error, would reward a test that never ran and punish a
harmless warning.
"""

from dataclasses import dataclass, field

from nbformat import NotebookNode

from benes_lib.course.kernel import Kernel, Outcome
from benes_lib.course.masters import TEXT_STUB, Cell, Master
from benes_lib.course.submissions import Script, Step


@dataclass(frozen=True)
class Mark:
    """One question's result. ``earned`` is None while it awaits the instructor."""

    question: Cell
    earned: float | None
    reason: str
    text: str = ""


@dataclass(frozen=True)
class Work:
    """One of the student's own code cells, as it ran."""

    label: str
    source: str
    outputs: list[NotebookNode]
    mishap: str


@dataclass(kw_only=True)
class Report:
    """All that is known of a submission. Without a master it could not be graded."""

    student: str
    file: str
    master: Master | None = None
    marks: list[Mark] = field(default_factory=list)
    work: list[Work] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def earned(self) -> float:
        return sum(mark.earned or 0 for mark in self.marks)

    @property
    def awaiting(self) -> float:
        return sum(mark.question.points for mark in self.marks if mark.earned is None)

    @property
    def possible(self) -> float:
        return sum(mark.question.points for mark in self.marks)

    @property
    def summary(self) -> str:
        if self.master is None:
            return "Not graded"
        waiting = f", with {self.awaiting:g} more awaiting the instructor" if self.awaiting else ""
        return f"{self.earned:g} of {self.possible:g} marks{waiting}"


def mark_script(script: Script, report: Report, timeout: float) -> None:
    """Fill in the report. Hidden tests run last, so no output that is kept can quote them."""
    report.notes += script.notes
    with Kernel(timeout) as kernel:
        checked = _run_in_order(script, kernel, report)
        for cell in script.master.questions:
            if cell.role == "written":
                report.marks.append(_mark_written(cell, script.steps))
            else:
                report.marks.append(_mark_test(cell, checked[cell.id], kernel, report.notes))
    report.master = script.master


def _run_in_order(script: Script, kernel: Kernel, report: Report) -> dict[str, Outcome]:
    checked, place = {}, "at the start"
    for step in script.steps:
        cell = step.cell
        if not (step.is_code and (step.source.strip() or (cell and cell.role == "test"))):
            continue
        if cell and cell.role == "test":
            checked[cell.id] = kernel.ask("self_check", cell.question, step.source)
            continue
        outcome = kernel.run(step.source)
        if cell and cell.role == "given":
            kernel.ask("keep_given", step.source)
            label = f"A given cell {place}"
        else:
            label = f"Answer {cell.question}" if cell else f"An added cell {place}"
            place = f"after answer {cell.question}" if cell else place
            report.work.append(Work(label, step.source, outcome.outputs, outcome.mishap))
        errors = {output.get("ename") for output in outcome.outputs}
        if outcome.mishap:
            report.notes.append(f"{label} {outcome.mishap}.")
        elif "SystemExit" in errors:
            report.notes.append(f"{label} called exit, so the rest of that cell was not run.")
        elif "MemoryError" in errors:
            report.notes.append(f"{label} ran out of memory.")
    return checked


def _mark_test(cell: Cell, check: Outcome, kernel: Kernel, notes: list[str]) -> Mark:
    outcome, stage = check, "self-check"
    if check.verdict.get("passed"):
        outcome = kernel.ask("hidden_test", cell.question, cell.hidden, cell.library)
        stage = "hidden test"
    verdict = outcome.verdict
    if verdict.get("passed"):
        return Mark(cell, cell.points, "Correct.")
    if outcome.mishap or not verdict:
        reason = f"The {stage} of {cell.question} {outcome.mishap or 'did not finish'}."
        notes.append(reason)
    elif outcome is check:
        reason = f"The self-check failed. {verdict['message']}"
    elif verdict.get("library"):
        reason = f"Answer {cell.question} calls benes_lib, but the task is to write it yourself."
        notes.append(reason)
    else:
        error = verdict["error"]
        how = "gave a wrong result" if error == "AssertionError" else f"raised {error}"
        reason = f"Your answer passed the self-check, but {how} in a hidden test. {cell.advice}"
    return Mark(cell, 0, reason.strip())


def _mark_written(cell: Cell, steps: list[Step]) -> Mark:
    """Take the answer cell, and any text cells that the student added on either side of it."""
    prose = [step for step in steps if not step.is_code]
    first = last = next(n for n, step in enumerate(prose) if step.cell is cell)
    while first > 0 and prose[first - 1].cell is None:
        first -= 1
    while last + 1 < len(prose) and prose[last + 1].cell is None:
        last += 1
    parts = [step.source for step in prose[first : last + 1]]
    lead = cell.released.partition("\n")[0]
    text = "\n\n".join(parts).replace(lead, "").replace(TEXT_STUB, "").strip()
    if not text:
        return Mark(cell, 0, "Not attempted.")
    return Mark(cell, None, "Your instructor will mark this.", text)
