"""The half of grading that runs inside the student's kernel."""

import builtins
import contextlib
import os
import symtable
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from types import FrameType
from typing import Any

VERDICT = "application/vnd.benes.verdict+json"
MEMORY_BYTES = 4 << 30
_COURSE = f"{Path(__file__).parent}{os.sep}"
_LIBRARY = f"{Path(__file__).parent.parent}{os.sep}"


@contextlib.contextmanager
def _library_calls() -> Iterator[set[str]]:
    """Collect the library's files that run. Watching frames sees through any alias or wrapper."""
    seen: set[str] = set()

    def watch(frame: FrameType, event: str, arg: Any) -> None:
        file = frame.f_code.co_filename
        if file.startswith(_LIBRARY) and not file.startswith(_COURSE):
            seen.add(file)

    before, before_in_threads = sys.gettrace(), threading.gettrace()
    threading.settrace(watch)
    sys.settrace(watch)
    try:
        yield seen
    finally:
        sys.settrace(before)
        threading.settrace(before_in_threads)


def _attempt(source: str, scope: dict[str, Any]) -> BaseException | None:
    try:
        exec(compile(source, "test", "exec", optimize=0), scope)
    except KeyboardInterrupt:
        raise
    except BaseException as error:
        return error
    return None


class Examiner:
    """Runs tests against the names in a student's namespace, with the given names restored."""

    def __init__(self, namespace: dict[str, Any]) -> None:
        self._namespace = namespace
        self._given: dict[str, Any] = {}
        self._at_check: dict[str, dict[str, Any]] = {}

    def keep_given(self, source: str) -> None:
        """Remember what a given cell has just defined, in case the student reuses the names."""
        for symbol in symtable.symtable(source, "given", "exec").get_symbols():
            name = symbol.get_name()
            if symbol.is_local() and name in self._namespace:
                self._given[name] = self._namespace[name]

    def self_check(self, question: str, source: str) -> dict[str, Any]:
        """Run a visible check, and remember the namespace for the question's hidden tests."""
        before = self._namespace | self._given
        error = _attempt(source, scope := dict(before))
        # The student's later cells may use the names that the check made, as they could in Jupyter.
        self._namespace.update({n: v for n, v in scope.items() if before.get(n) is not v})
        self._at_check[question] = dict(self._namespace)
        if error is None:
            return {"passed": True}
        kind = "" if isinstance(error, AssertionError) else f"{type(error).__name__}: "
        return {"passed": False, "message": f"{kind}{error}"[:500]}

    def hidden_test(self, question: str, source: str, library: bool) -> dict[str, Any]:
        """Run hidden tests. An error's message could quote them, so only its kind is returned."""
        self._namespace.update(self._at_check[question])
        with contextlib.ExitStack() as stack:
            calls = set() if library else stack.enter_context(_library_calls())
            error = _attempt(source, self._namespace | self._given)
        if calls:
            return {"passed": False, "library": True}
        if error is None:
            return {"passed": True}
        kind = next(c for c in type(error).__mro__ if getattr(builtins, c.__name__, None) is c)
        return {"passed": False, "error": kind.__name__}


_examiner = Examiner({})


def start() -> None:
    """Prepare a fresh kernel."""
    from IPython import get_ipython

    global _examiner
    namespace = get_ipython().user_ns
    _examiner = Examiner(namespace)
    # IPython's own exit() would stop the kernel a moment later, during some innocent cell.
    namespace.update(exit=sys.exit, quit=sys.exit)
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(ValueError):  # a lower limit is in force already
            resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, MEMORY_BYTES))


def ask(method: str, *arguments: Any) -> None:
    """Call the kernel's examiner, and send its verdict to the grader."""
    from IPython.display import publish_display_data

    publish_display_data({VERDICT: getattr(_examiner, method)(*arguments) or {}})
