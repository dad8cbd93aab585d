"""A kernel for one submission, which outlives a cell that loops, floods or crashes."""

import contextlib
import logging
import os
import signal
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, field
from tempfile import TemporaryDirectory
from typing import Any

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from nbgrader.preprocessors import Execute

from benes_lib.course.examiner import VERDICT
from benes_lib.course.submissions import Ungradable

MAX_OUTPUT = 20_000_000
MAX_MESSAGES = 5_000
MAX_MISHAPS = 10
_EXAMINER = "__import__('benes_lib.course.examiner').course.examiner"
_SILENT = logging.Logger("benes.grading", logging.CRITICAL)


@dataclass(kw_only=True)
class Outcome:
    """What running a cell gave. ``mishap`` finishes a sentence that begins with the cell."""

    outputs: list[NotebookNode] = field(default_factory=list)
    verdict: dict[str, Any] = field(default_factory=dict)
    mishap: str = ""


class _Executor(Execute):
    """nbgrader's executor, with a limit on output."""

    characters = messages = 0

    @property
    def flooded(self) -> bool:
        return self.characters > MAX_OUTPUT or self.messages > MAX_MESSAGES

    def process_message(self, msg: dict[str, Any], cell: NotebookNode, cell_index: int) -> Any:
        if not self.flooded:
            self.messages += 1
            self.characters += len(str(msg["content"]))
            if not self.flooded:
                return super().process_message(msg, cell, cell_index)
            self.kill()
        return None

    def kill(self) -> None:
        if self.km is not None and self.km.provisioner is not None:
            with contextlib.suppress(OSError):
                os.kill(self.km.provisioner.pid, getattr(signal, "SIGKILL", signal.SIGTERM))


@contextlib.contextmanager
def _started() -> Iterator[_Executor]:
    """Start this Python, whatever kernels are registered, in an empty folder of its own."""
    with TemporaryDirectory(prefix="benes-", ignore_cleanup_errors=True) as folder:
        executor = _Executor(log=_SILENT, kernel_name="python3", shutdown_kernel="immediate")
        executor.iopub_timeout = 8  # how long an interrupted cell has in which to stop
        executor.nb = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell()])
        executor.km = executor.create_kernel_manager()
        executor.km.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
        settings = {
            "IPYTHONDIR": folder,
            "MPLBACKEND": "module://matplotlib_inline.backend_inline",
            "OMP_NUM_THREADS": "1",
            "OPENBLAS_NUM_THREADS": "1",
            "BENES_QUIET": "1",
        }
        quiet = subprocess.DEVNULL
        with executor.setup_kernel(
            cwd=folder, env=os.environ | settings, stdout=quiet, stderr=quiet, cleanup_kc=True
        ):
            executor.timeout = executor.startup_timeout
            executor.execute_cell(nbformat.v4.new_code_cell(f"{_EXAMINER}.start()"), 0)
            yield executor


class Kernel(contextlib.ExitStack):
    """Runs cells in order. A lost kernel is replaced, and the cells that ended are run again."""

    def __init__(self, timeout: float) -> None:
        super().__init__()
        self._timeout = timeout
        self._executor: _Executor | None = None
        self._history: list[str] = []
        self._mishaps = 0

    def run(self, source: str, *, replay: bool = True) -> Outcome:
        """Run a cell. ``replay`` says whether a new kernel would need to run it again."""
        while self._executor is None and self._mishaps < MAX_MISHAPS:
            self._executor = self.enter_context(_started())
            for earlier in self._history:
                if self._execute(earlier).mishap and self._executor is None:
                    break
        if self._mishaps >= MAX_MISHAPS:
            raise Ungradable(f"Grading gave up after {MAX_MISHAPS} cells had hung or crashed.")
        outcome = self._execute(source)
        if replay and not outcome.mishap:
            self._history.append(source)
        return outcome

    def ask(self, method: str, *arguments: Any) -> Outcome:
        """Call a method of the examiner inside the kernel."""
        return self.run(
            f"{_EXAMINER}.ask(*{(method, *arguments)!r})", replay=method != "hidden_test"
        )

    def _execute(self, source: str) -> Outcome:
        executor = self._executor
        assert executor is not None
        executor.characters = executor.messages = 0
        executor.timeout_func = lambda cell: self._timeout
        cell = nbformat.v4.new_code_cell(source)
        too_slow = f"was stopped after {self._timeout:g} s (an endless loop?)"
        mishap, lost = "", True
        try:
            executor.execute_cell(cell, 0)
            lost = executor.flooded
            if any(output.get("ename") == "CellTimeoutError" for output in cell.outputs):
                mishap = too_slow
        except CellTimeoutError:
            mishap = too_slow
        except DeadKernelError:
            mishap = "crashed the kernel"
        if executor.flooded:
            mishap = "was stopped for a flood of output"
        self._mishaps += bool(mishap)
        if lost:
            self._executor = None
            self.close()
        verdicts = [o.data[VERDICT] for o in cell.outputs if VERDICT in o.get("data", {})]
        verdict = verdicts[-1] if verdicts and not mishap else {}
        return Outcome(outputs=cell.outputs, verdict=verdict, mishap=mishap)
