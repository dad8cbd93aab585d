"""The five real assignments, marked by the examiner in this process so as to save kernels."""

import re
from functools import cache
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

from benes_lib.course import release
from benes_lib.course.examiner import Examiner
from benes_lib.course.masters import read_masters

SOURCE = Path(__file__).parents[2] / "book" / "course" / "assignments"
NAMES = ["1-foundations", "2-fitness", "3-connectivity", "4-utility", "5-evidence"]
OTHERS = Path(__file__).parent / "other_answers.txt"


@cache
def masters():
    return {master.name: master for master in read_masters(SOURCE)}


def verdict(namespace, test):
    examiner = Examiner(namespace)
    check = examiner.self_check(test.question, test.released)
    return (
        examiner.hidden_test(test.question, test.hidden, test.library) if check["passed"] else check
    )


def work_through(name, version):
    namespace, verdicts = {}, {}
    for cell in masters()[name].cells:
        if cell.role == "test":
            verdicts[cell.question] = verdict(namespace, cell)
        elif cell.is_code:
            exec(getattr(cell, version), namespace)
    return verdicts


@pytest.fixture(autouse=True)
def no_windows(monkeypatch):
    plt.switch_backend("agg")
    monkeypatch.setattr(plt, "show", lambda: plt.close("all"))


@pytest.mark.parametrize("name", NAMES)
def test_the_solutions_pass_every_test(name):
    verdicts = work_through(name, "source")
    assert verdicts == {question: {"passed": True} for question in verdicts}


@pytest.mark.parametrize("name", NAMES)
def test_a_blank_runs_and_earns_nothing_and_is_told_so(name):
    verdicts = work_through(name, "released")
    blank = {"passed": False, "message": "Not attempted yet."}
    assert verdicts == dict.fromkeys(verdicts, blank)


@pytest.mark.parametrize("name", NAMES)
def test_the_marks_add_up_as_the_text_says(name):
    master = masters()[name]
    text = "\n".join(cell.released for cell in master.cells)
    stated = {q: int(n) for q, n in re.findall(r"\*\*(\d[a-z]) \((\d+) marks\)", text)}
    assert stated == {cell.question: cell.points for cell in master.questions}
    assert sum(stated.values()) == 50
    assert sum(cell.points for cell in master.questions if cell.role == "test") >= 42
    for cell in master.questions:
        assert cell.about
        assert cell.model_answer if cell.role == "written" else cell.hidden and cell.advice


def test_no_line_of_a_solution_or_hidden_test_is_released(tmp_path):
    paths = release(tmp_path, source=SOURCE)
    assert [path.stem for path in paths] == NAMES
    region = re.compile(r"BEGIN (SOLUTION|HIDDEN TESTS)(.*?)END \1", re.DOTALL)
    for path in paths:
        master, released = (SOURCE / f"{path.stem}.py").read_text(), path.read_text()
        public = region.sub("", master)
        lines = [line.strip() for _, text in region.findall(master) for line in text.splitlines()]
        secrets = [line.replace('"', '\\"') for line in lines if line not in public]
        assert len(secrets) > 50
        assert [line for line in secrets if line in released] == []


def other_answers():
    for entry in re.split(r"^=== ", OTHERS.read_text(), flags=re.MULTILINE)[1:]:
        heading, source = entry.split("\n", 1)
        yield pytest.param(*heading.partition(":")[0].split(), source, id=heading)


@pytest.mark.parametrize(("name", "question", "expected", "source"), list(other_answers()))
def test_other_answers_get_what_they_deserve(name, question, expected, source):
    cells, namespace = masters()[name].cells, {}
    for cell in cells:
        if cell.role == "given" and cell.is_code and "plt.show()" not in cell.source:
            exec(cell.source, namespace)
        elif cell.role == "answer" and cell.question <= question:
            exec(cell.source if cell.question < question else cell.released, namespace)
    exec(source, namespace)
    test = next(cell for cell in cells if cell.role == "test" and cell.question == question)
    verdicts = {
        "right": {"passed": True},
        "wrong": {"passed": False, "error": "AssertionError"},
        "library": {"passed": False, "library": True},
    }
    assert verdict(namespace, test) == verdicts[expected]
