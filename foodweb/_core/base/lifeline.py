"""End a busy worker whose parent has gone, even while it is inside compiled code."""

import faulthandler
import math
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def alarm(seconds: float) -> Iterator[None]:
    """Meanwhile this process dies soon after `seconds`."""
    limit = math.ceil(seconds) + 1
    if hasattr(signal, "alarm"):
        signal.alarm(limit)
    else:  # Windows has no such signal, but this watchdog is a thread written in C
        faulthandler.dump_traceback_later(limit, exit=True, file=2)
    try:
        yield
    finally:
        if hasattr(signal, "alarm"):
            signal.alarm(0)
        else:
            faulthandler.cancel_dump_traceback_later()


def die_with(lifeline: int) -> None:
    """Have Linux end this process when the other end of a silent pipe is closed."""
    if sys.platform == "linux":
        import fcntl

        signal.signal(signal.SIGIO, signal.SIG_DFL)
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
