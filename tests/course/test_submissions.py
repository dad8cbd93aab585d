"""Submissions in the shapes in which instructors get them. No kernel is needed for these."""

import json
from pathlib import Path

import pytest

from benes_lib.course.masters import read_master
from benes_lib.course.submissions import Ungradable, find_submissions, read_script

TINY = Path(__file__).parent / "masters" / "tiny.py"


@pytest.fixture(scope="module")
def masters(tmp_path_factory):
    other = tmp_path_factory.mktemp("masters") / "other.py"
    other.write_text(TINY.read_text().replace("A tiny", "Another").replace("Count", "Tally"))
    return [read_master(other), read_master(TINY)]


@pytest.fixture
def notebook(masters):
    return json.loads(json.dumps(masters[1].student_version))


def script_of(notebook, masters, folder, encoding="utf-8"):
    (folder / "other.ipynb").write_text(json.dumps(notebook), encoding=encoding)
    return read_script(folder / "other.ipynb", masters)


def test_folders_and_loose_files_are_found_and_litter_is_not(tmp_path):
    for name in [
        "first/week 1/a.ipynb",
        "first/b.IPYNB.txt",
        "first/notes.pdf",
        "first/.ipynb_checkpoints/a-checkpoint.ipynb",
        "second/essay.docx",
        "third_1234_5678_work-2.ipynb",
        "__MACOSX/first/._a.ipynb",
        ".DS_Store",
    ]:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    assert [(s.student, s.path.name) for s in find_submissions(tmp_path)] == [
        ("first", "b.IPYNB.txt"),
        ("first", "a.ipynb"),
        ("second", "second"),
        ("third_1234_5678_work-2", "third_1234_5678_work-2.ipynb"),
    ]


def test_a_notebook_stripped_of_all_metadata_is_still_understood(notebook, masters, tmp_path):
    cells = [{"cell_type": c["cell_type"], "source": c["source"]} for c in notebook["cells"]]
    cells[3]["source"] = ["def links(N, k):\r\n", "    return N * k / 2"]
    cells[-1]["source"] = "**Answer 2.**\n\nMy reason."
    script = script_of({"cells": cells}, masters, tmp_path, encoding="utf-8-sig")
    assert (script.master.name, script.notes) == ("tiny", [])
    sources = [step.source for step in script.steps if step.source]
    assert sources[3] == "def links(N, k):\n    return N * k / 2"
    assert sources[4].startswith("assert isclose")
    assert (script.steps[-1].cell.role, sources[-1]) == ("written", "**Answer 2.**\n\nMy reason.")


def test_a_pasted_copy_of_a_cell_runs_after_the_original(notebook, masters, tmp_path):
    notebook["cells"].insert(7, {**notebook["cells"][6], "source": "ends = 2"})
    steps = script_of(notebook, masters, tmp_path).steps
    assert [step.source for step in steps[6:8]] == ["ends = ...", "ends = 2"]


def test_a_moved_answer_runs_in_its_proper_place(notebook, masters, tmp_path):
    notebook["cells"][6]["source"] = "ends = 2"
    notebook["cells"].append(notebook["cells"].pop(6))
    assert script_of(notebook, masters, tmp_path).steps[6].source == "ends = 2"


@pytest.mark.parametrize(
    ("name", "content", "reason"),
    [
        ("a.ipynb", b"", "not a Jupyter notebook"),
        ("a.ipynb", b"%PDF-1.7\xff\xfe\x00", "not a Jupyter notebook"),
        ("a.ipynb", b"[1, 2]", "not a Jupyter notebook"),
        ("a.ipynb", b'{"cells": [3, {"source": 7, "metadata": []}]}', "none of the assignments"),
        ("a.zip", b"PK", "zip archive"),
    ],
)
def test_what_cannot_be_graded_says_why(masters, tmp_path, name, content, reason):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(Ungradable, match=reason):
        read_script(tmp_path / name, masters)
