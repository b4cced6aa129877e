"""Parse the command line. Each command imports what it needs only when it runs."""

import argparse
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from foodweb import __version__
from foodweb.cli._streams import tolerate_any_encoding
from foodweb.errors import FoodwebError


def _seconds(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 10**6:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole, positive number of seconds")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="foodweb", description="Check the claims of predator-prey papers."
    )
    parser.add_argument("--version", action="version", version=f"foodweb {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    new = commands.add_parser("new", help="draft a chapter for a model file")
    new.add_argument("file", type=Path, metavar="FILE", help="a model in XPPAUT's .ode format")
    new.add_argument(
        "--out",
        type=Path,
        metavar="NOTEBOOK",
        help="where to write it (default: the file's name with .ipynb, in the current folder)",
    )
    new.add_argument(
        "--given",
        nargs="+",
        action="extend",
        default=[],
        metavar="RANGE",
        help='ranges of the parameters that hold in every theorem, as in "0<p<1" "a>b"',
    )
    new.add_argument("--force", action="store_true", help="replace the notebook if it exists")

    book = commands.add_parser("book", help="execute chapters and build their site")
    book.add_argument(
        "notebooks", nargs="*", type=Path, metavar="NOTEBOOK", help="default: the book's own"
    )
    book.add_argument(
        "--out",
        type=Path,
        default=Path("_build/html"),
        metavar="DIR",
        help="where to write it (default: %(default)s)",
    )

    verify = commands.add_parser("verify", help="execute chapters and print every verdict")
    verify.add_argument(
        "targets", nargs="*", metavar="PAPER|NOTEBOOK", help="default: every paper of the book"
    )
    verify.add_argument("--json", action="store_true", help="print JSON")
    verify.add_argument(
        "--junit", type=Path, metavar="FILE", help="write JUnit XML, with a test for each claim"
    )
    verify.add_argument(
        "--timeout",
        type=_seconds,
        default=600,
        metavar="SECONDS",
        help="limit for one cell (default: %(default)s)",
    )

    analyse = commands.add_parser("analyse", help="equilibria and bifurcations of a model file")
    analyse.add_argument("file", type=Path, metavar="FILE", help="a model in XPPAUT's .ode format")
    analyse.add_argument(
        "--set",
        nargs="+",
        action="extend",
        default=[],
        metavar="NAME=VALUE",
        help="parameters, or initial values",
    )
    analyse.add_argument(
        "--vary", action="append", metavar="NAME=LOW:HIGH", help="find bifurcations in this range"
    )
    analyse.add_argument(
        "--map",
        nargs="+",
        action="extend",
        metavar="NAME=LOW:HIGH",
        help="with --plot, draw which equilibria are stable over two parameters",
    )
    analyse.add_argument("--json", action="store_true", help="print JSON")
    analyse.add_argument(
        "--plot",
        type=Path,
        metavar="FILE",
        help="save the time series, the diagram of --vary or the map of --map (.png, .svg or .pdf)",
    )
    analyse.add_argument("--html", type=Path, metavar="FILE", help="save a self-contained explorer")
    analyse.add_argument(
        "--until",
        type=float,
        metavar="TIME",
        help="length of the run in --plot and --html (default: the file's @ total, or else 100)",
    )
    analyse.add_argument(
        "--force", action="store_true", help="let --plot and --html replace a file"
    )
    analyse.add_argument(
        "--timeout",
        type=_seconds,
        default=30,
        metavar="SECONDS",
        help="limit for the exact method (default: %(default)s)",
    )
    return parser


def _run(options: argparse.Namespace) -> int:
    # Optional for jsonschema, and of no use to a notebook. It takes over a second to import.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    if options.command == "new":
        from foodweb.cli._new import new

        return new(options.file, options.out, options.force, options.given)
    if options.command == "book":
        from foodweb.cli._book import book

        return book(options.out, options.notebooks)
    if options.command == "verify":
        from foodweb.cli._verify import verify

        return verify(options.targets, options.json, options.timeout, options.junit)
    from foodweb.cli._analyse import analyse

    return analyse(options)


class _Terminated(KeyboardInterrupt):
    """SIGTERM, which must end our kernels and workers as Ctrl-C does."""


def _terminate(*_: Any) -> None:
    raise _Terminated


def _plain_warning(message: Any, *_: Any, **__: Any) -> str:
    return f"foodweb: WARNING: {message}\n"


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit with 0 on success, 1 if a check fails, 2 for bad input and 130 after Ctrl-C."""
    tolerate_any_encoding()
    options = _parser().parse_args(arguments)
    warnings.formatwarning = _plain_warning
    with suppress(ValueError):  # only the main thread can have a handler
        signal.signal(signal.SIGTERM, _terminate)
    try:
        return _run(options)
    except BrokenPipeError:  # the reader of our output, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (FoodwebError, OSError) as error:
        print(f"foodweb: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt as stop:
        print("foodweb: interrupted", file=sys.stderr)
        return 143 if isinstance(stop, _Terminated) else 130
