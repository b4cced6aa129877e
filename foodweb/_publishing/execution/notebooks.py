"""Find the book's notebooks and execute them afresh. A notebook on disk is never changed here."""

import asyncio
import atexit
import json
import os
import shlex
import sys
import tempfile
import time
import uuid
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from subprocess import DEVNULL
from typing import Any, Literal

import nbformat
import yaml
import zmq
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

from foodweb._claims.journal import JOURNAL, UNSEEN
from foodweb._publishing.execution.failures import harmless, uncoloured
from foodweb.errors import FoodwebError

_PACKAGE = Path(__file__).parents[2]
# An installed package carries the book; in a checkout it lies beside the package.
SOURCES = _PACKAGE / "_sources" if (_PACKAGE / "_sources").is_dir() else _PACKAGE.parent

# What an execution goes past: nothing, a claim or figure that fails, or any error or time-out.
Past = Literal["nothing", "claims", "errors"]
# Libraries and formulas are many small objects, among which Python looks for garbage too often.
# Nobody will attach a debugger, so the kernel is kept from loading one.
_KERNEL = """\
import gc, runpy, sys
gc.set_threshold(20_000)
if not sys.path[0]:
    del sys.path[0]  # a file beside the notebook must not replace a library of the kernel's
sys.modules["debugpy"] = None
import ipykernel.debugger
del sys.modules["debugpy"]
runpy.run_module("ipykernel_launcher", run_name="__main__")
"""
_FRUGAL = {
    "OPENBLAS_NUM_THREADS": "1",  # the cores are for the kernels
    "MALLOC_MMAP_THRESHOLD_": "1000000",  # glibc then gives back large blocks, such as z3's tables
    "MALLOC_TRIM_THRESHOLD_": "4000000",
}
_JUPYTEXT = (".md", ".markdown", ".myst", ".py", ".qmd", ".rmd")
_KERNELS = {"ir": "R", "julia": "Julia", "octave": "Octave", "sagemath": "Sage", "bash": "Bash"}
_WIDGET = "application/vnd.jupyter.widget-view+json"


@dataclass
class Execution:
    """A notebook with fresh outputs, as far as it ran.

    Attributes:
        failure: what stopped it, if anything did.
        skipped: how many code cells were then not run.
        errors: those that did not stop it, by the number of their cell.
        journal: what its claims and figures reported, each entry with its `cell`. It is kept only
            by an execution that goes past claims.
    """

    path: Path
    notebook: Any
    failure: str | None = None
    skipped: int = 0
    errors: dict[int, str] = field(default_factory=dict)
    journal: list[dict[str, Any]] = field(default_factory=list)
    seconds: float = 0


def chapters(part: str | None = None) -> dict[str, Path]:
    """The notebooks in the table of contents, or in one part of it, by name."""
    contents = yaml.safe_load((SOURCES / "_toc.yml").read_text(encoding="utf-8"))
    parts = [p for p in contents["parts"] if part in (None, p["caption"])]
    paths = [SOURCES / f"{chapter['file']}.ipynb" for p in parts for chapter in p["chapters"]]
    return {path.stem: path for path in paths if path.exists()}


def papers() -> dict[str, Path]:
    """The chapters that each examine a paper."""
    return chapters("The papers")


def execute_all(
    paths: Sequence[Path], timeout: int = 600, past: Past = "nothing", *, seen: bool = True
) -> list[Execution]:
    """Execute notebooks side by side, each in a new kernel, with `timeout` seconds for a cell.

    Unless the outputs will be `seen`, figures are built and checked, but no image is made of them.
    """
    clients = [_Client(path, timeout, past) for path in paths]
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    pool = ThreadPoolExecutor(min(cores or 1, 5))
    try:
        # Longest first, by size, so that no core is left waiting at the end.
        order = sorted(range(len(paths)), key=lambda k: -paths[k].stat().st_size)
        jobs = {k: pool.submit(clients[k].run, seen) for k in order}
        return [jobs[k].result() for k in range(len(paths))]
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for client in clients:  # after Ctrl-C, kernels are still at work
            with suppress(AttributeError, OSError):
                client.manager.provisioner.process.kill()


def _read(path: Path) -> Any:
    """A notebook without its outputs, since nothing stored may pass for a fresh result."""
    try:
        notebook = nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4)
        notebook.metadata.pop("widgets", None)
        language = _foreign_language(notebook.metadata)
        for cell in notebook.cells:
            if cell.cell_type == "code":
                cell.update(source="".join(cell.source), outputs=[], execution_count=None)
    except OSError as error:
        raise FoodwebError(f"cannot read {path}: {error.strerror}") from None
    except Exception:  # nbformat has no one error for a file that it cannot read
        raise FoodwebError(f"{path} is not a Jupyter notebook{_how_to_convert(path)}") from None
    if language:
        raise FoodwebError(f"{path} is a notebook in {language}, and foodweb runs only Python")
    return notebook


def _how_to_convert(path: Path) -> str:
    if path.suffix.lower() not in _JUPYTEXT:
        return ""
    command = shlex.join(["jupytext", "--to", "ipynb", str(path)])
    return f"; to make one of it, install jupytext and run: {command}"


def _foreign_language(metadata: Any) -> str | None:
    """A notebook's language, unless that is Python or is not stated."""
    kernel = metadata.get("kernelspec") or {}
    stated = [kernel.get("language"), (metadata.get("language_info") or {}).get("name")]
    if not any(stated):  # then only the kernel's name can tell
        stated = [_KERNELS.get(str(kernel.get("name")).partition("-")[0])]
    foreign = (str(name) for name in stated if name and "python" not in str(name).lower())
    return next(foreign, None)


class _Client(NotebookClient):
    """Executes one notebook. Whatever goes wrong is that notebook's `failure`."""

    def __init__(self, path: Path, timeout: int, past: Past) -> None:
        # With no kernel directories, no installed kernel can take the place of this interpreter.
        specs = KernelSpecManager(kernel_dirs=[])
        self.manager: Any = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=specs)
        spec: Any = self.manager.kernel_spec
        spec.argv = [sys.executable, "-c", _KERNEL, "-f", "{connection_file}"]
        super().__init__(
            _read(path),
            km=self.manager,
            timeout=timeout,
            interrupt_on_timeout=past == "errors",
            record_timing=False,
            allow_errors=True,  # `judge` decides which
            on_cell_executed=self.judge,
            skip_cells_with_tag=uuid.uuid4().hex,  # no tag may keep a claim from being checked
            shutdown_kernel="immediate",
            resources={"metadata": {"path": str(path.parent)}},
        )
        self.execution, self.past = Execution(path, self.nb), past
        self.reached = 0  # the number of the cell
        self.raised: list[dict[str, Any]] = []  # by that cell

    def run(self, seen: bool) -> Execution:
        began, execution = time.perf_counter(), self.execution
        print(f"executing {execution.path.name}\n", end="", file=sys.stderr, flush=True)
        try:
            with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
                self._run(Path(folder).resolve() / "journal", seen)
        except CellExecutionError as error:
            execution.failure = f"cell {self.reached} failed: {_named(vars(error))}"
        except CellTimeoutError:
            execution.failure = f"cell {self.reached} timed out after {self.timeout} s"
        except DeadKernelError:
            execution.failure = f"the kernel died in cell {self.reached}"
        except Exception as error:
            where = f"cell {self.reached} could not be run" if self.reached else "nothing ran"
            execution.failure = f"{where}: {type(error).__name__}: {error}".partition("\n")[0]
        if execution.failure:
            later = self.nb.cells[self.reached :]
            execution.skipped = sum(c.cell_type == "code" and bool(c.source.strip()) for c in later)
        execution.seconds = time.perf_counter() - began
        ending = f"{'stopped' if execution.failure else 'finished'} {execution.path.name}"
        print(f"{ending} in {execution.seconds:.1f} s\n", end="", file=sys.stderr)
        return execution

    def _run(self, journal: Path, seen: bool) -> None:
        def read_journal(cell_index: int, cell: Any = None) -> None:
            lines = journal.read_bytes().splitlines()[len(self.execution.journal) :]
            self.execution.journal += [json.loads(line) | {"cell": self.reached} for line in lines]
            self.reached, self.raised = cell_index + 1, []

        journal.touch()
        self.on_cell_execute = read_journal
        settings = {
            JOURNAL: str(journal) if self.past == "claims" else "",
            UNSEEN: "" if seen else "yes",
        }
        self.extra_arguments = [
            f"--Foodweb.{name.lower()}={value}" for name, value in settings.items()
        ]
        environment = {**_FRUGAL, **os.environ, **settings}
        try:
            options: dict[str, Any] = {"env": environment, "stderr": DEVNULL, "stdout": DEVNULL}
            # The runner ends the tasks that a time-out leaves. On Windows zmq needs this loop.
            with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
                runner.run(self.async_execute(cleanup_kc=True, **options))
        finally:
            atexit.unregister(self._cleanup_kernel)  # left behind by a kernel that did not start
            read_journal(self.reached - 1)

    def process_message(self, msg: dict[str, Any], cell: Any, cell_index: int) -> Any:
        """Note each traceback as it comes. Under a widget or `%%capture` its cell succeeds."""
        if msg["msg_type"] == "error":
            self.raised.append(msg["content"])
        output = super().process_message(msg, cell, cell_index)
        # For an Output widget nbclient sends on the socket that awaits the cell's reply. zmq may
        # then never signal that reply, and the cell waits out its time. Asking for events wakes it.
        channel: Any = self.kc and self.kc.shell_channel
        channel.socket.get(zmq.EVENTS)
        return output

    def judge(self, cell: Any, cell_index: int, execute_reply: dict[str, Any]) -> None:
        """Excuse a cell's errors, note them, or stop at them."""
        reply = execute_reply["content"]
        expected = "raises-exception" in cell.metadata.get("tags", [])
        errors = self.raised
        if not errors and reply["status"] == "error":
            errors = [reply]
        for error in errors:
            if expected and error["ename"] != "ClaimError":
                continue
            if not (
                self.past == "errors" or (self.past == "claims" and harmless(cell.source, error))
            ):
                raise CellExecutionError.from_cell_and_msg(cell, error)
            self.execution.errors[self.reached] = _named(error)

    def set_widgets_metadata(self) -> None:
        """Keep no widget's state, but put what an Output widget shows after it in its cell."""
        for cell in self.nb.cells:
            if cell.cell_type == "code":
                cell.outputs = list(self._unpacked(cell.outputs))

    def _unpacked(self, outputs: Sequence[Any]) -> Iterator[Any]:
        for output in outputs:
            yield nbformat.from_dict(output)
            yield from self._shown_by(output.get("data", {}).get(_WIDGET, {}).get("model_id"))

    def _shown_by(self, widget: str | None) -> Iterator[Any]:
        state = self.widget_state.pop(widget or "", {})
        if state.get("_model_name") == "OutputModel":
            yield from self._unpacked(state["outputs"])
        for child in state.get("children", []):
            yield from self._shown_by(str(child).removeprefix("IPY_MODEL_"))


def _named(error: dict[str, Any]) -> str:
    return f"{error['ename']}: {uncoloured(error['evalue'])}"
