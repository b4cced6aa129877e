"""Run a computation under a time limit that holds even inside compiled code."""

import math
import multiprocessing
import signal
import warnings
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from foodweb.errors import FoodwebError

T = TypeVar("T")


def within(seconds: float, function: Callable[..., T], *arguments: Any) -> T:
    """Call `function` in a child process. Raise `TimeoutError` if it gives no answer in time."""
    if not 0 < seconds < 1e6:
        raise FoodwebError(f"a time limit must be a positive number of seconds, not {seconds}")
    can_fork = "fork" in multiprocessing.get_all_start_methods()
    context: Any = multiprocessing.get_context("fork" if can_fork else "spawn")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_answer, args=(sender, seconds, function, arguments))
    with warnings.catch_warnings():
        # A notebook kernel has threads, but the child takes none of their locks.
        warnings.simplefilter("ignore", DeprecationWarning)
        child.start()
    sender.close()
    try:
        if not receiver.poll(seconds):
            raise TimeoutError(f"no answer within {seconds:g} s")
        succeeded, outcome = receiver.recv()
    except EOFError:
        raise TimeoutError("the computation ended without an answer") from None
    finally:
        child.kill()
        child.join()
        receiver.close()
    if not succeeded:
        raise outcome
    return outcome


def _answer(sender: Connection, seconds: float, function: Callable, arguments: tuple) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    if hasattr(signal, "alarm"):  # do not outlive a parent that was killed
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(math.ceil(seconds) + 1)
    try:
        sender.send((True, function(*arguments)))
    except Exception as error:
        sender.send((False, error))
