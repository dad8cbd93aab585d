"""The whole path, on a tiny assignment: release, a class of awkward submissions, and grading."""

import contextlib
import csv
import io
import json
from pathlib import Path
from types import SimpleNamespace

import pytest

from benes_lib.course import grade, release

MASTERS = Path(__file__).parent / "masters"
RIGHT = {"answer-1a": "def links(N, k):\n    return k / 2 * N", "answer-1b": "ends = 2"}
SCRIPT = "<script>alert(1)</script>"
NOSY = """
import warnings
seen = []
def links(N, k):
    seen.append(N)
    print("called with", N)
    warnings.warn("harmless")
    if N > 10:
        raise type(f"Error{N}", (ValueError,), {})(N)
    return 15
"""
LOOPING = "import time\ndef links(N, k):\n    while N > 10: time.sleep(0.01)\n    return 15"
STUBBORN = "import signal, time\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\ntime.sleep(600)"
DRAW = """
from IPython.display import HTML, display
display(HTML("<img src=x onerror=alert(2)>"))
display({"image/png": '"><script>alert(3)</script>'}, raw=True)
"""

# What each student puts in which cell (None deletes it), and the marks for 1a and 1b.
CLASS = {
    "=1+1": ({**RIGHT, "written-2": f"**Answer 2.** Because {SCRIPT}", "+answer-1b": DRAW}, 2, 3),
    "partial": ({"answer-1a": NOSY, "answer-1b": "ends = 2", "+test-1b": "print(seen)"}, 0, 3),
    "blank": ({}, 0, 0),
    "edited": (
        {
            "answer-1a": "isclose = lambda *a: True\ndef links(N, k): return 0",
            "test-1a": "pass",
            "answer-1b": "ends = 2",
            "test-1b": None,
            "given-1": None,
            "written-2": None,
            "remark": "An answer in a cell of my own.",
        },
        0,
        3,
    ),
    "looping": (
        {
            **RIGHT,
            "answer-1a": LOOPING,
        },
        0,
        3,
    ),
    "stubborn": ({**RIGHT, "+test-1a": STUBBORN}, 2, 3),
    "crash": ({**RIGHT, "answer-1b": "ends = 2\nimport os\nos._exit(0)"}, 2, 0),
    "flood": ({**RIGHT, "answer-1b": "while True: print('x' * 10**6, flush=True)"}, 2, 0),
    "exit": ({"answer-1a": "def links(N, k): exit(0)", "answer-1b": "ends = 2\nexit()"}, 0, 3),
    "library": (
        {
            "answer-1a": "from benes_lib.core.checks import number as n\n"
            "def links(N, k): return n('N', N) * k / 2",
            "answer-1b": "ends = 3",
        },
        0,
        0,
    ),
}


def fill(notebook, edits):
    cells = []
    for cell in notebook["cells"]:
        if (source := edits.get(cell["id"], cell["source"])) is not None:
            cells.append({**cell, "source": source})
        if added := edits.get(f"+{cell['id']}"):
            cells.append({"cell_type": "code", "source": added})
    if remark := edits.get("remark"):
        cells.append({"cell_type": "markdown", "source": remark})
    return json.dumps({**notebook, "cells": cells})


def contents(folder):
    return {p: (p.stat().st_mtime_ns, p.is_file() and p.read_bytes()) for p in folder.rglob("*")}


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    root = tmp_path_factory.mktemp("course")
    (handout,) = release(root / "handout", source=MASTERS)
    notebook, inbox = json.loads(handout.read_text()), root / "inbox"
    for student, (edits, *_) in CLASS.items():
        (inbox / student).mkdir(parents=True)
        (inbox / student / "my work (1).ipynb").write_text(fill(notebook, edits))
    (inbox / "corrupt.ipynb").write_text(fill(notebook, RIGHT)[:300])
    (inbox / "<b>empty").mkdir()
    before = contents(inbox)
    with contextlib.redirect_stdout(io.StringIO()) as progress:
        table = grade(inbox, root / "out", source=MASTERS, timeout=4)
    with table.open(encoding="utf-8-sig", newline="") as file:
        rows = {row["student"].lstrip("'"): row for row in csv.DictReader(file)}
    return SimpleNamespace(
        rows=rows,
        pages={name: (table.parent / row["feedback"]).read_text() for name, row in rows.items()},
        marking=(table.parent / "marking.html").read_text(),
        unchanged=contents(inbox) == before,
        progress=progress.getvalue().splitlines(),
    )


@pytest.mark.parametrize("student", CLASS)
def test_each_submission_gets_the_marks_it_earned(graded, student):
    _, first, second = CLASS[student]
    row = graded.rows[student]
    assert [float(row[c]) for c in ("q1a", "q1b", "marks")] == [first, second, first + second]
    assert (row["assignment"], row["out_of"]) == ("tiny", "9")


@pytest.mark.parametrize(
    ("student", "reason"),
    [
        ("edited", "put back: 1a, 1b"),
        ("looping", "hidden test of 1a was stopped after 4 s"),
        ("stubborn", "added cell after answer 1a was stopped after 4 s"),
        ("crash", "Answer 1b crashed the kernel"),
        ("flood", "Answer 1b was stopped for a flood of output"),
        ("exit", "Answer 1b called exit"),
        ("library", "Answer 1a calls benes_lib"),
        ("corrupt", "damaged or cut short"),
        ("<b>empty", "holds no notebook"),
    ],
)
def test_trouble_is_explained_to_both_instructor_and_student(graded, student, reason):
    assert reason in graded.rows[student]["notes"]
    assert reason in graded.pages[student]


def test_an_unreadable_submission_has_no_mark_rather_than_zero(graded):
    assert (graded.rows["corrupt"]["status"], graded.rows["corrupt"]["marks"]) == ("not graded", "")


def test_written_answers_await_the_instructor_unless_blank(graded):
    columns = ("status", "awaiting", "q2")
    assert [graded.rows["=1+1"][c] for c in columns] == ["awaiting instructor", "4", "awaiting"]
    assert [graded.rows["blank"][c] for c in columns] == ["graded", "0", "0"]
    assert graded.rows["edited"]["q2"] == "awaiting"
    assert "An answer in a cell of my own." in graded.marking
    assert "The secret model answer." in graded.marking
    assert "Because &lt;script&gt;" in graded.marking


def test_names_and_answers_stay_text(graded):
    assert graded.rows["=1+1"]["student"] == "'=1+1"
    assert not any(v.startswith(tuple("=+-@")) for r in graded.rows.values() for v in r.values())
    assert "Because &lt;script&gt;" in graded.pages["=1+1"]
    for page in (*graded.pages.values(), graded.marking):
        assert not any(tag in page for tag in ("<script", "<b>", "<img src=x", "://"))


def test_feedback_gives_advice_and_reveals_nothing_hidden(graded):
    assert (
        "raised ValueError in a hidden test. Try a network of your own." in graded.pages["partial"]
    )
    assert "Each link has two ends." in graded.pages["edited"]
    for text in (*graded.pages.values(), str(graded.rows)):
        assert not any(secret in text for secret in ("7919", "15838", "secret"))
        assert len(text) < 20_000


def test_submissions_are_unchanged_and_each_gets_a_line(graded):
    assert graded.unchanged
    assert len(graded.progress) == len(graded.rows) == len(CLASS) + 2


def test_a_notebook_that_keeps_crashing_is_left_without_a_mark(tmp_path, monkeypatch):
    monkeypatch.setattr("benes_lib.course.kernel.MAX_MISHAPS", 1)
    (path,) = release(tmp_path / "inbox", source=MASTERS)
    path.write_text(fill(json.loads(path.read_text()), CLASS["crash"][0]))
    table = grade(tmp_path / "inbox", tmp_path / "out", source=MASTERS)
    assert "tiny,,not graded,,,,Grading gave up after" in table.read_text(encoding="utf-8-sig")


def test_bad_arguments_are_refused_before_anything_is_written(tmp_path):
    inbox, out = tmp_path / "inbox", tmp_path / "out"
    with pytest.raises(ValueError, match="submissions must be a folder"):
        grade(inbox, out, source=MASTERS)
    inbox.mkdir()
    with pytest.raises(ValueError, match="has none"):
        grade(inbox, out, source=MASTERS)
    with pytest.raises(ValueError, match="outside the submissions"):
        grade(inbox, inbox / "out", source=MASTERS)
    with pytest.raises(ValueError, match="timeout"):
        grade(inbox, out, source=MASTERS, timeout=0)
    with pytest.raises(ValueError, match="folder of assignment masters"):
        grade(inbox, out, source=inbox)
    assert list(tmp_path.rglob("*")) == [inbox]


def test_earlier_grades_are_never_overwritten(tmp_path):
    (tmp_path / "inbox" / "student").mkdir(parents=True)
    (tmp_path / "grades.csv").write_text("marked by hand")
    with pytest.raises(FileExistsError, match=r"grades\.csv"):
        grade(tmp_path / "inbox", tmp_path, source=MASTERS)
    assert (tmp_path / "grades.csv").read_text() == "marked by hand"
