"""The package runs in a pool, without fork, and on terminals that lack Unicode."""

import json
import multiprocessing
import os
import re
import subprocess
import sys
import time
import types
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
import sympy as sp

from foodweb import Model, explore
from foodweb._core.base import worker
from foodweb._core.base.worker import within
from foodweb._publishing.execution import SOURCES


@pytest.fixture(params=[pytest.param("fork", marks=pytest.mark.linux), "no fork"])
def either(request):
    worker.stop_idle()
    with pytest.MonkeyPatch.context() as patch:  # the fixture would give each call a new fork
        if request.param == "no fork":
            patch.delattr(os, "fork", raising=False)
        yield
    worker.stop_idle()


def prey(capacity):
    found = Model.from_text("x' = x*(K - x)").at(K=capacity).equilibria()
    return found.complete, found[-1].point["x"]


@pytest.mark.parametrize("method", [pytest.param("fork", marks=pytest.mark.linux), "spawn"])
def test_exact_answers_inside_a_pool(method):
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert pool.map(prey, [0.5, 2]) == [(True, sp.Rational(1, 2)), (True, 2)]


def test_exact_answers_from_threads(either):
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(prey, range(1, 7))) == [(True, k) for k in range(1, 7)]


def test_the_readme_example_without_fork_or_a_main_guard(tmp_path):
    readme = (SOURCES / "README.md").read_text(encoding="utf-8")
    example = re.search("```python\n(.*?)```", readme, re.DOTALL)[1]
    script = tmp_path / "script.py"
    script.write_text(f"import os\nvars(os).pop('fork', None)\n{example}")
    done = subprocess.run([sys.executable, script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith("transcritical 2/3\nhopf 7/3\n")
    assert "Proved: " in done.stdout


@pytest.mark.parametrize("platform", ["darwin", "win32"])
def test_one_start_up_serves_every_call_and_is_not_timed(platform, monkeypatch):
    monkeypatch.setattr(worker, "sys", types.SimpleNamespace(**vars(sys) | {"platform": platform}))
    monkeypatch.setattr(worker, "_START", f"import time; time.sleep(2.5); {worker._START}")
    first = within(2, os.getpid)
    with pytest.raises(ZeroDivisionError):
        within(60, divmod, 1, 0)
    assert within(60, print, "this is not a reply") is None
    assert within(60, os.getpid) == first != os.getpid()
    worker.stop_idle()


def test_the_time_limit_ends_the_work(either):
    before = psutil.Process().children()
    with pytest.raises(TimeoutError, match="no answer within"):
        within(0.05, time.sleep, 1000)
    assert psutil.Process().children() == before
    assert within(60, abs, -1) == 1


def test_a_crash_is_not_a_time_out(either):
    with pytest.raises(ChildProcessError, match="crashed, with exit status 3"):
        within(60, os._exit, 3)
    assert within(60, abs, -1) == 1


def test_a_formula_arrives_as_it_is_written(either):
    x = sp.Symbol("x", positive=True)
    written = sp.Mul(x, 1 / x, sp.sign(x, evaluate=False), evaluate=False)
    others = [sp.Gt(x, 0, evaluate=False) & (x < 2), sp.Max(x, 1), sp.Heaviside(x - 1)]
    others += [sp.Piecewise((x, x > 1), (0, True)), sp.Mod(x, 2), ~sp.Implies(x > 1, x > 2)]
    first = within(60, os.getpid)
    for formula in [written, *others]:
        assert within(60, sp.srepr, formula) == sp.srepr(formula)
    assert sp.srepr(written) != sp.srepr(written.doit())
    assert within(60, os.getpid) == first


def test_a_worker_that_died_while_idle_is_replaced(either):
    (process := psutil.Process(within(60, os.getpid))).kill()
    process.wait()
    assert within(60, abs, -1) == 1


@pytest.mark.linux
def test_a_function_that_is_redefined_or_local_is_not_stale():
    main = vars(sys.modules["__main__"])
    for value in range(3):
        exec(f"def redefined(): return {value}", main)
        assert within(60, main["redefined"]) == value
    del main["redefined"]
    assert within(60, lambda: value) == 2


def test_a_worker_and_its_parent_make_distinct_dummies():
    worker.stop_idle()
    within(60, abs, -1)
    ours = {sp.Dummy("u") for _ in range(5)}
    assert within(60, sp.Dummy, "u") not in ours


def test_a_worker_keeps_no_pipe_of_its_parent_open():
    worker.stop_idle()
    with subprocess.Popen(["cat"], stdin=subprocess.PIPE) as reader:
        within(60, abs, -1)
        reader.stdin.close()
        try:
            assert reader.wait(60) == 0
        finally:
            reader.kill()


@pytest.mark.linux
def test_a_crash_is_named_in_the_notes(rosenzweig, monkeypatch):
    monkeypatch.setattr("foodweb._analysis.finding.exact_equilibria", lambda *_: os._exit(9))
    with pytest.warns(UserWarning, match="crashed"):
        assert len(rosenzweig.equilibria()) == 3


@pytest.mark.parametrize(("encoding", "sign"), [("ascii", "+/-"), ("cp1252", "±")])
def test_output_that_cannot_carry_unicode(foodweb, tmp_path, encoding, sign):
    (path := tmp_path / "m.ode").write_text("α' = α*(2 - α - y)\ny' = y*(α - 1)", encoding="utf-8")
    options = {"env": os.environ | {"PYTHONIOENCODING": encoding}, "encoding": encoding}
    done = foodweb("analyse", path, **options)
    assert (done.returncode, "alpha' = " in done.stdout, sign in done.stdout) == (0, True, True)
    report = json.loads(foodweb("analyse", path, "--json", **options).stdout)
    assert report["equilibria"][-1]["point"] == {"α": 1, "y": 1}


@pytest.mark.linux
def test_a_file_name_in_latin_1(foodweb, rosenzweig_file, tmp_path):
    path = rosenzweig_file.rename(tmp_path / os.fsdecode("modèle.ode".encode("latin-1")))
    page = path.with_suffix(".html")
    assert foodweb("analyse", path, "--html", page).returncode == 0
    assert "<title>modèle.ode</title>" in page.read_text(encoding="utf-8")


def test_the_widget_keeps_colabs_metadata(monkeypatch):
    colab = types.SimpleNamespace(
        enable_custom_widget_manager=lambda: None,
        _widgets=types.SimpleNamespace(_installed_url="manager.js"),
    )
    monkeypatch.setitem(sys.modules, "google.colab.output", colab)
    bundle, metadata = explore(Model.bundled("farhan"), {"a": (0, 5)})._repr_mimebundle_()
    kind = "application/vnd.jupyter.widget-view+json"
    assert {kind, "text/html"} <= set(bundle)
    assert metadata[kind]["colab"]["custom_widget_manager"] == {"url": "manager.js"}
