"""Run a computation under a time limit that holds even inside compiled code.

Only killing a process can enforce such a limit. One worker process serves call after call, so that
it keeps what sympy has cached, and is replaced when a call overruns. Where it is safe the worker is
a fork, and elsewhere a new interpreter. `multiprocessing` cannot do this job: it refuses to start
a child inside a pool, and without fork it runs the user's script again.
"""

import atexit
import gc
import io
import numbers
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Pipe
from types import FunctionType
from typing import IO, Any, TypeVar

import sympy as sp
from sympy.core.function import Application

from foodweb._core.base.lifeline import alarm, die_with
from foodweb.errors import FoodwebError

T = TypeVar("T")
Call = Callable[[], Any]
Outcome = tuple[bool, Any]  # whether the call returned, and its value or its exception

# What `within` raises when there is no answer: the time ran out, or the worker crashed.
UNFINISHED = (TimeoutError, ChildProcessError)

_START = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "import foodweb.model, foodweb._core.base.worker as worker; worker.serve()"
)
_idle: list["_Fork | _Interpreter"] = []
_serving = False


def check_limit(seconds: Any) -> None:
    """Refuse a time limit that cannot be used."""
    if not (isinstance(seconds, numbers.Real) and 0 < float(seconds) < 1e6):
        raise FoodwebError(f"a time limit must be a positive number of seconds, not {seconds!r}")


def can_fork() -> bool:
    """Windows has no fork, and on macOS system libraries may crash after one."""
    return hasattr(os, "fork") and sys.platform not in ("darwin", "win32")


def within(seconds: float, function: Callable[..., T], *arguments: Any) -> T:
    """Call `function` in another process. Raise one of `UNFINISHED` if it gives no answer.

    The process may be an old one, so the answer must depend on the arguments alone.
    """
    check_limit(seconds)
    if _serving:  # the caller's own limit holds, and a second interpreter would be slow to start
        return function(*arguments)
    worker = _idle_worker() or (_Fork() if can_fork() else _Interpreter())
    try:
        returned, value = worker.run(partial(function, *arguments), float(seconds))
    except BaseException:
        worker.stop()
        raise
    _idle.append(worker)
    if not returned:
        raise value
    return value


def _idle_worker() -> "_Fork | _Interpreter | None":
    with suppress(IndexError):
        while True:
            worker = _idle.pop()
            if worker.owner == os.getpid():  # and not the process that ours was forked from
                return worker
    return None


@atexit.register
def stop_idle() -> None:
    """End the workers that are waiting for a call."""
    while worker := _idle_worker():
        worker.stop()


class _Pickler(pickle.Pickler):
    modules: Collection[str] | None = None  # those that the worker has, if it cannot import more

    def reducer_override(self, value: Any) -> Any:
        defined = isinstance(value, type | FunctionType)
        if defined and self.modules is not None and value.__module__ not in self.modules:
            raise pickle.PicklingError(f"the worker does not have {value!r}")
        if isinstance(value, sp.Add | sp.Mul | sp.Pow | sp.Rel | Application):
            # Send a formula as it is written. sympy would evaluate it again, and cancel x/x.
            kind: Any = type(value)
            return partial(kind, evaluate=False), value.args
        return NotImplemented


def _pickled(call: Call, modules: Collection[str] | None = None) -> bytes:
    stream = io.BytesIO()
    pickler = _Pickler(stream)
    pickler.modules = modules
    pickler.dump(call)
    return stream.getvalue()


def _outcome(call: Call, seconds: float) -> Outcome:
    """In a worker: make the call, but do not outlive a parent that is killed meanwhile."""
    with alarm(seconds):
        try:
            return True, call()
        except MemoryError:
            return False, ChildProcessError("the computation ran out of memory")
        except Exception as error:
            return False, error


def _late(seconds: float) -> TimeoutError:
    return TimeoutError(f"no answer within {seconds:.3g} s")


def _crashed(status: int) -> ChildProcessError:
    how = f"signal {-status}" if status < 0 else f"exit status {status}"
    return ChildProcessError(f"the computation crashed, with {how}")


def _become_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    for name in ("SIGALRM", "SIGTERM"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_DFL)
    gc.freeze()  # what is here is no garbage, and in a fork looking at it would copy it


class _Fork:
    """A fork of this process. It is forked anew for a call that cannot be sent to it."""

    def __init__(self) -> None:
        self.owner, self.pid = os.getpid(), 0

    def run(self, call: Call, seconds: float) -> Outcome:
        """The outcome of a call, or else one of `UNFINISHED`."""
        if not (self.pid and self._accepts(call, seconds)):
            self.stop()
            self._start(call, seconds)
        if not self.pipe.poll(seconds):
            raise _late(seconds)
        try:
            return self.pipe.recv()
        except EOFError:
            raise _crashed(self.stop()) from None

    def _accepts(self, call: Call, seconds: float) -> bool:
        with suppress(Exception):  # pickle has no one error, and the worker may have died
            self.pipe.send((_pickled(call, self.modules), seconds))
            return self.pipe.poll(seconds) and self.pipe.recv()
        return False

    def _start(self, call: Call, seconds: float) -> None:
        self.modules = set(sys.modules) - {"__main__"}  # a notebook redefines its own functions
        self.pipe, far_end = Pipe()
        watched, self.lifeline = Pipe(duplex=False)
        with warnings.catch_warnings():
            # A notebook kernel has threads, but the child takes none of their locks.
            warnings.simplefilter("ignore", DeprecationWarning)
            self.pid = os.fork()
        if self.pid:
            far_end.close()
            watched.close()
            return
        try:
            _become_worker()
            self.pipe.close()
            self.lifeline.close()
            _release_files(but={far_end.fileno(), watched.fileno()})
            die_with(watched.fileno())
            # Both processes go on numbering dummy symbols, and two must never share a number.
            sp.Dummy._base_dummy_index += time.monotonic_ns()
            while True:
                far_end.send(_outcome(call, seconds))
                pickled, seconds = far_end.recv()
                call = pickle.loads(pickled)
                far_end.send(True)
        finally:
            os._exit(1)

    def stop(self) -> int:
        """End the process, if there is one, and return its exit status."""
        pid, self.pid = self.pid, 0
        if pid:
            with suppress(ProcessLookupError, ChildProcessError), self.pipe, self.lifeline:
                # The program may have reaped its children, and the number may now be another's.
                ended = os.waitpid(pid, os.WNOHANG)
                if not ended[0]:
                    os.kill(pid, signal.SIGKILL)
                    ended = os.waitpid(pid, 0)
                return os.waitstatus_to_exitcode(ended[1])
        return 0


def _release_files(but: set[int]) -> None:
    """In a fork: a pipe or a lock that the parent closes later must not stay open here."""
    with suppress(OSError), open(os.devnull, "r+b") as null:
        for number in set(map(int, os.listdir("/dev/fd"))) - {0, 1, 2, *but}:
            os.dup2(null.fileno(), number)  # closed, its number could be given to another file


class _Interpreter:
    """A new Python process that runs `serve`. Its start-up does not count against a limit."""

    def __init__(self) -> None:
        self.owner = os.getpid()
        self.process: Any = None

    def run(self, call: Call, seconds: float) -> Outcome:
        """The outcome of a call, or else one of `UNFINISHED`."""
        if not self.process or self.process.poll() is not None:
            command, pipe = [sys.executable, "-P", "-c", _START], subprocess.PIPE
            self.process = subprocess.Popen(
                command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL
            )
            self.replies: queue.SimpleQueue[Outcome | None] = queue.SimpleQueue()
            threading.Thread(target=self._listen, args=[self.replies], daemon=True).start()
            self._ask(sys.path, 300)
        return self._ask((_pickled(call), seconds), seconds)

    def _listen(self, replies: queue.SimpleQueue) -> None:
        with suppress(Exception), self.process.stdout as stream:
            while True:
                replies.put(pickle.load(stream))
        replies.put(None)

    def _ask(self, request: Any, seconds: float) -> Outcome:
        with suppress(OSError):  # it has died, which the reply will show
            _send(self.process.stdin, request)
        try:
            reply = self.replies.get(timeout=seconds)
        except queue.Empty:
            raise _late(seconds) from None
        if reply is None:
            raise _crashed(self.stop())
        return reply

    def stop(self) -> int:
        """End the process, if there is one, and return its exit status."""
        if not self.process:
            return 0
        self.process.kill()
        with suppress(OSError):
            self.process.stdin.close()
        return self.process.wait()


def _send(stream: IO[bytes], message: Any) -> None:
    stream.write(pickle.dumps(message))
    stream.flush()


def serve() -> None:
    """Answer requests on standard input until it is closed."""
    global _serving
    _serving = True
    _become_worker()
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not be taken for a reply
    _send(replies, (True, None))
    requests: queue.SimpleQueue[tuple[bytes, float]] = queue.SimpleQueue()
    threading.Thread(target=_receive, args=[requests], daemon=True).start()
    while True:
        pickled, seconds = requests.get()
        _send(replies, _outcome(partial(_call_pickled, pickled), seconds))


def _receive(requests: queue.SimpleQueue) -> None:
    """Hand on each request. The input ends with the parent, and then so does this process."""
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _call_pickled(pickled: bytes) -> Any:
    return pickle.loads(pickled)()
