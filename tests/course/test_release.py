import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbgrader.nbgraderformat import MetadataValidator

from benes_lib.course import release

MASTERS = Path(__file__).parent / "masters"


def test_the_student_version_is_a_valid_nbgrader_notebook_with_nothing_hidden(tmp_path):
    (path,) = release(tmp_path / "new" / "folder", source=MASTERS)
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    MetadataValidator().validate_nb(notebook)
    assert not any(secret in path.read_text() for secret in ("secret", "7919", "Feedback"))
    cells = {cell.id: cell for cell in notebook.cells}
    assert cells["answer-1a"].source.endswith('links."""\n    # YOUR CODE HERE')
    assert cells["answer-1b"].source == "ends = ..."
    assert cells["written-2"].source == "**Answer 2.**\n\nYOUR ANSWER HERE"
    assert "Each link has two ends." in cells["test-1a"].source
    assert cells["test-1a"].metadata.editable is False


def test_releasing_twice_is_harmless_but_work_is_never_overwritten(tmp_path):
    (path,) = release(tmp_path, source=MASTERS)
    assert release(tmp_path, source=MASTERS) == [path]
    path.write_text("my work")
    with pytest.raises(FileExistsError, match=r"tiny\.ipynb"):
        release(tmp_path, source=MASTERS)
    assert path.read_text() == "my work"


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("    # END SOLUTION\n", "", "no end solution"),
        ("    # BEGIN SOLUTION\n", "", "without BEGIN"),
        ("# BEGIN HIDDEN TESTS\nassert ends", "assert ends", "without BEGIN"),
        ("HIDDEN TESTS", "HIDDEN TEST", "misspelt marker"),
        ('answer="1a"', "", "non-solution cell"),
        ('test="1b"', 'tset="1b"', "tset"),
        ('test="1b"', 'test="1a"', "more than one cell is test-1a"),
        ("points=2", "", "points of test-1a"),
        (' written="2" points=4 about="Why"', "", "non-solution cell"),
        ("# A tiny", "A tiny", "# Title"),
    ],
)
def test_a_faulty_master_is_refused_and_not_released(tmp_path, old, new, reason):
    (tmp_path / "tiny.py").write_text((MASTERS / "tiny.py").read_text().replace(old, new))
    with pytest.raises(ValueError, match=f"tiny.py' is faulty.*{reason}"):
        release(tmp_path / "out", source=tmp_path)
    assert not (tmp_path / "out").exists()


def test_without_the_extra_the_checks_load_and_the_commands_say_what_to_install(tmp_path):
    script = (
        "import sys; sys.modules['nbgrader'] = sys.modules['jupytext'] = None\n"
        "from benes_lib.course import release\n"
        "release(sys.argv[1], source=sys.argv[2])"
    )
    run = subprocess.run(
        [sys.executable, "-c", script, tmp_path, MASTERS], capture_output=True, text=True
    )
    assert "ValueError: releasing and grading need nbgrader" in run.stderr
    assert 'pip install -e ".[course]"' in run.stderr
