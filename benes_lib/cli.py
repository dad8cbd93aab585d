"""The ``benes`` command."""

import argparse
import sys
from collections.abc import Sequence
from io import TextIOWrapper
from pathlib import Path

from benes_lib import __version__

ASSIGNMENTS = Path("book/course/assignments")


def _figures(directory: Path, format: str, overwrite: bool) -> None:
    from benes_lib.paper import FIGURES

    targets = {name: directory / f"figure-{name}.{format}" for name in FIGURES}
    if not overwrite and (taken := [str(path) for path in targets.values() if path.exists()]):
        raise FileExistsError(f"{taken[0]} exists; choose another folder, or add --overwrite")
    directory.mkdir(parents=True, exist_ok=True)
    for name, draw in FIGURES.items():
        draw().savefig(targets[name], dpi=300)
        print(targets[name], flush=True)


def _claims() -> None:
    from benes_lib.paper import check_claims, format_claims

    print(format_claims(check_claims()))


def _copy(directory: Path) -> None:
    from benes_lib._copying import copy_book

    written, kept = copy_book(directory)
    for path in kept:
        print(f"Kept your own {path}")
    count = f"{len(written)} file" + ("" if len(written) == 1 else "s")
    print(f"Wrote {count} to {directory}. Its README.md says how to run the book.")


def _release(directory: Path, source: Path) -> None:
    from benes_lib.course import release

    for path in release(directory, source=source):
        print(path)


def _grade(submissions: Path, directory: Path, source: Path, **limits: float) -> None:
    from benes_lib.course import grade

    print(f"The marks are in {grade(submissions, directory, source=source, **limits)}")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="benes", description="Tools for the textbook Beneficial Epidemics."
    )
    parser.add_argument("--version", action="version", version=f"benes_lib {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    figures = commands.add_parser("figures", help="draw the paper's seven figures")
    figures.set_defaults(run=_figures)
    figures.add_argument("--format", choices=["png", "pdf", "svg"], default="png")
    figures.add_argument("--overwrite", action="store_true", help="replace figures already in DIR")

    claims = commands.add_parser("claims", help="check the paper's claims, and print the results")
    claims.set_defaults(run=_claims)

    copy = commands.add_parser("copy", help="write out the book, keeping any file already there")
    copy.set_defaults(run=_copy)

    release = commands.add_parser("release", help="write the students' versions of the assignments")
    release.set_defaults(run=_release)

    grade = commands.add_parser("grade", help="grade submissions (this runs the students' code)")
    grade.set_defaults(run=_grade)
    grade.add_argument("submissions", metavar="SUBMISSIONS", type=Path, help="the folder to grade")
    grade.add_argument(
        "--timeout", metavar="SECONDS", type=float, default=argparse.SUPPRESS, help="the time limit"
    )

    for command in (figures, copy, release, grade):
        command.add_argument("directory", metavar="DIR", type=Path, help="the folder to write to")
    for command in (release, grade):
        command.add_argument(
            "--source",
            metavar="FOLDER",
            type=Path,
            default=ASSIGNMENTS,
            help="the instructor's versions (default: %(default)s)",
        )
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    options = vars(_parser().parse_args(arguments))
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # not every terminal has Greek letters
    try:
        options.pop("run")(**options)
    except BrokenPipeError:
        sys.stdout = None  # whoever was reading, such as head, has seen enough
    except (ValueError, OSError, ImportError) as error:
        print(f"benes: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
