"""`foodweb analyse`: report on a reader's model, and draw it."""

import json
import os
import sys
import threading
import time
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from foodweb._analysis.finding import find_bifurcations, find_equilibria
from foodweb._analysis.links import can_turn_negative
from foodweb._core.reading import decode, exact, plain
from foodweb._core.system import Sweep
from foodweb.cli._report import as_json, as_text
from foodweb.errors import FoodwebError, ModelError
from foodweb.model import Model, problem_of
from foodweb.results import Findings

DEFAULT_LENGTH = 100


def analyse(options: Namespace) -> int:
    """Run the command."""
    _check_options(options)
    model, start = _apply(Model.read(options.file), options.set)
    sweep = _sweep(model, "--vary", *options.vary) if options.vary else None
    sides = [_sweep(model, "--map", text) for text in options.map or []]
    if sides and sides[0].parameter == sides[1].parameter:
        raise FoodwebError(f"--map needs two different parameters, not {sides[0].parameter} twice")
    sweeps = [sweep] if sweep else sides
    given = model.parameters
    options.until = options.until or problem_of(model).length or DEFAULT_LENGTH
    extra = [*problem_of(model).warnings, *problem_of(model).remarks]
    for each in sweeps:
        if given[each.parameter.name] is None:
            model = model.at({each.parameter: (each.low + each.high) / 2})
            extra.append(f"{each.parameter} has no value, so the middle of its range is used.")

    equilibria: Findings = Findings()
    events: Findings = Findings()
    if problem_of(model).system.driven and not sweeps and (options.plot or options.html):
        equilibria.complete = False
        extra.append("The equations contain the time t, so no equilibria are sought.")
    else:
        with _progress("finding the equilibria"):
            equilibria = find_equilibria(problem_of(model), options.timeout)
    if sweep:
        with _progress(f"finding the bifurcations along {sweep.parameter}"):
            events = find_bifurcations(sweep, options.timeout)

    ends = [{sweep.parameter: end} for end in (sweep.low, sweep.high)] if sweep else []
    falling = {x for end in [{}, *ends] for x in can_turn_negative(problem_of(model).at(end))}
    if signed := [x for x in problem_of(model).names if x in falling or start.get(x, 0) < 0]:
        extra.append(
            f"{', '.join(signed)} can turn negative. Variables are taken to be populations, so "
            "equilibria with a negative value are not listed, and runs do not go below zero."
        )
    unset = [x.name for x in model.variables if x.name not in start]
    if unset and (options.html or (options.plot and not sweeps)):
        extra.append(f"No initial value is given for {', '.join(unset)}, so runs start it at 1.")
    start = dict.fromkeys(unset, 1) | start
    if options.json:
        print(json.dumps(as_json(equilibria, events, extra), indent=1))
    else:
        print(as_text(model, equilibria, sweep, events, extra))

    if options.html:
        _write(options.html, _explorer(model, start, sweep, options).encode())
    if options.plot:
        from foodweb.cli import _figures
        from foodweb.plots import render

        with _progress("drawing"):
            if sweep:
                figure = _figures.diagram(model, sweep, events, start, options.timeout)
            elif sides:
                figure = _figures.stability_map(model, sides, given, options.timeout)
            else:
                figure = _figures.series(model, start, options.until)
            _write(options.plot, render(figure, options.plot.suffix[1:].lower()))
    return 0


def _write(path: Path, content: bytes) -> None:
    path.write_bytes(content)
    print(f"wrote {path}", file=sys.stderr)


def _check_options(options: Namespace) -> None:
    if len(options.vary or []) > 1:
        raise FoodwebError("--vary takes one parameter at a time; for two, see --map")
    if options.map:
        if len(options.map) != 2:
            raise FoodwebError(
                f"--map takes two ranges, such as K=0.1:5 d=0.1:1, not {len(options.map)}"
            )
        if not options.plot:
            raise FoodwebError("--map draws a figure; add --plot FILE")
        if options.vary:
            raise FoodwebError("--map and --vary would both draw in --plot; give one at a time")
    if options.until is not None and not 0 < options.until < float("inf"):
        raise FoodwebError(f"--until must be a positive number, not {options.until}")
    if options.plot and options.plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise FoodwebError(f"--plot writes .png, .svg or .pdf, not {options.plot.name}")
    taken = {options.file.resolve()}
    for path in filter(None, (options.plot, options.html)):
        if path.resolve() in taken:
            raise FoodwebError(f"{path} is named twice; each output needs a file of its own")
        taken.add(path.resolve())
        if not path.parent.is_dir():
            raise FoodwebError(f"cannot write {path}: there is no folder {path.parent}")
        if path.exists() and not options.force:
            raise FoodwebError(f"{path} exists; add --force to replace it")


def _apply(model: Model, settings: Sequence[str]) -> tuple[Model, dict[str, Any]]:
    problem, start = problem_of(model), dict(model.initial)
    known = [*problem.names, *problem.parameters]
    for setting in settings:
        key, equals, value = setting.partition("=")
        try:
            if not equals:
                raise ModelError("expected NAME=VALUE")
            name = problem.resolve(key.strip(), known, "parameter or variable")
            if name in model.parameters:
                model = model.at({name: value})
            else:
                start[name] = exact(value)
                if name in problem.held:
                    model = model.at({problem.held[name]: value})
        except ModelError as error:
            raise FoodwebError(f"--set {setting}: {error}") from None
    return model, start


def _sweep(model: Model, flag: str, text: str) -> Sweep:
    key, _, limits = plain(text).partition("=")
    try:
        if limits.count(":") != 1:
            raise ModelError("expected NAME=LOW:HIGH, such as K=0.1:5")
        low, high = map(exact, limits.split(":"))
        return problem_of(model).sweep(key.strip(), low, high)
    except ModelError as error:
        raise FoodwebError(f"{flag} {text}: {error}") from None


@contextmanager
def _progress(task: str) -> Iterator[None]:
    """Report on standard error, after one second and then every five, that work goes on."""
    finished, began = threading.Event(), time.monotonic()

    def tick() -> None:
        pause = 1
        while not finished.wait(pause):
            print(f"{task}: {time.monotonic() - began:.0f} s", file=sys.stderr, flush=True)
            pause = 5

    threading.Thread(target=tick, daemon=True).start()
    try:
        yield
    finally:
        finished.set()


def _explorer(model: Model, start: dict[str, Any], sweep: Sweep | None, options: Namespace) -> str:
    from foodweb.explorer import explore

    used = {p.name for p in problem_of(model).system.parameters}
    held = set(problem_of(model).held.values()) - {sweep and sweep.parameter.name}
    values = {name: value for name, value in model.parameters.items() if name in used - held}
    sliders = {name: sorted([0, 3 * value or 1]) for name, value in values.items()}
    if sweep:
        name = sweep.parameter.name
        sliders[name] = [min(sweep.low, values[name]), max(sweep.high, values[name])]
    title = decode(os.fsencode(options.file.name))  # a file's name need not be UTF-8
    return explore(model, sliders, start=start, until=options.until).page(title)
