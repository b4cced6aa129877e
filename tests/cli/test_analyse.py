import json
import signal
import subprocess
import sys

import pytest

from foodweb.cli import main


@pytest.fixture
def analyse(capsys, tmp_path, monkeypatch, rosenzweig_file):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, text=None):
        if text:
            rosenzweig_file.write_text(text)
        return main(["analyse", rosenzweig_file.name, *arguments]), *capsys.readouterr()

    return run


def test_json(analyse):
    status, out, _ = analyse("--set", "K=2", "r=1", "--vary", "K=0.1:5", "--json")
    report = json.loads(out)
    assert (status, report["complete"]) == (0, True)
    assert report["equilibria"][-1]["point"] == pytest.approx({"x": 2 / 3, "y": 10 / 9})
    assert [e["stability"] for e in report["equilibria"]] == ["unstable", "unstable", "stable"]
    assert [(b["kind"], b["value"]) for b in report["bifurcations"]] == [
        ("transcritical", 2 / 3),
        ("hopf", 7 / 3),
    ]


def test_table(analyse):
    _, out, _ = analyse("--set", "K=7/3")
    assert "marginal   0 ± 0.414i" in out


def test_a_fractional_power_is_solved_numerically(analyse):
    text = "x' = x*(1 - x/K) - sqrt(x)*y\ny' = sqrt(x)*y - y\npar K=2"
    report = json.loads(analyse("--vary", "K=0.5:6", "--json", text=text)[1])
    assert report["complete"] is False
    assert [e["stability"] for e in report["equilibria"]] == ["undecided", "unstable", "stable"]
    assert [b["value"] for b in report["bifurcations"]] == pytest.approx([1, 3], rel=1e-8)


def test_a_numerical_double_root_is_undecided(analyse):
    (found,) = json.loads(analyse("--json", text="x' = x*exp(-x) - exp(-1)")[1])["equilibria"]
    assert found["stability"] == "undecided"


def test_a_run_that_fails_does_not_lose_the_report(analyse):
    status, out, error = analyse("--plot", "a.png", text="x' = x*(1 - x) - 0.3")
    assert status == 2
    assert "Equilibria" in out
    assert "reaches zero" in error


def test_a_line_of_equilibria(analyse):
    report = json.loads(analyse("--json", text="x' = x*(1 - x - y)\ny' = y*(1 - x - y)")[1])
    assert report["complete"] is False
    assert report["continua"] == [
        {"present": ["x", "y"], "dimension": 1, "equations": ["x + y - 1"]}
    ]


@pytest.mark.parametrize("extra", [[], ["--vary", "K=0.1:5"]])
def test_files_are_written_but_not_replaced(analyse, tmp_path, extra):
    assert analyse("--plot", "a.png", "--html", "a.html", *extra)[0] == 0
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    (tmp_path / "a.html").write_text("mine")
    assert analyse("--html", "a.html")[0] == 2
    assert (tmp_path / "a.html").read_text() == "mine"
    assert analyse("--html", "a.html", "--force")[0] == 0
    assert "fw-explorer" in (tmp_path / "a.html").read_text()


def test_an_explicit_time_is_refused_by_name_but_can_be_drawn(analyse):
    status, _, error = analyse(text="x' = x*(1 + sin(t) - x)")
    assert status == 2
    assert "time t" in error
    assert analyse("--plot", "a.svg")[0] == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--set", "q=1"], "no parameter or variable q"),
        (["--set", "K"], "NAME=VALUE"),
        (["--set", "K=big"], "a number is needed"),
        (["--set", "K=0"], "division by zero"),
        (["--vary", "K=1"], "LOW:HIGH"),
        (["--vary", "K=5:1"], "low to high"),
        (["--vary", "x=1:5"], "no parameter x"),
        (["--vary", "K=1:2", "--vary", "d=1:2"], "one parameter"),
        (["--plot", "a.doc"], ".png"),
        (["--plot", "nowhere/a.png"], "no folder"),
        (["--html", "model.ode", "--force"], "named twice"),
        (["--until", "-1"], "positive"),
    ],
)
def test_bad_input_exits_2_with_one_message(analyse, arguments, cause):
    status, out, error = analyse(*arguments)
    assert (status, out) == (2, "")
    assert cause in error
    assert error.count("\n") == 1


def test_long_work_shows_progress_and_ends_on_ctrl_c(tmp_path):
    (path := tmp_path / "big.ode").write_text(
        "\n".join(f"x{i}' = x{i}*(1 - x{i})" for i in range(24))
    )
    command = [sys.executable, "-m", "foodweb", "analyse", path, "--timeout", "600"]

    def as_in_a_terminal():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, preexec_fn=as_in_a_terminal
    ) as process:
        assert "finding the equilibria" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        rest = process.communicate(timeout=60)[1]
    assert process.returncode == 130
    assert "Traceback" not in rest


def test_help_imports_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-m", "foodweb", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "analyse" in done.stdout
    assert not [name for name in ("numpy", "scipy", "sympy", "matplotlib") if name in done.stderr]


@pytest.mark.parametrize(
    ("options", "arguments", "length"),
    [
        ("@ dt=0.1, TOTAL=2e3", [], 2000),
        ("@ total=5\n@ total=7", [], 7),
        ("@ total=2000", ["--until", "3"], 3),
        ("@ total=-1", [], 100),
        ("@ total=long", [], 100),
        ("", [], 100),
    ],
)
def test_the_file_sets_the_length_and_the_zeros(analyse, monkeypatch, options, arguments, length):
    drawn = []
    monkeypatch.setattr("foodweb.plots.series", lambda ax, run: drawn.append(run))
    text = f"x' = 1 - x\ny' = x - y\ninit x=2\n{options}"
    assert analyse("--plot", "a.svg", *arguments, text=text)[0] == 0
    assert (drawn[0].t[-1], drawn[0]["y"][0]) == (length, 0)


@pytest.mark.parametrize(
    ("text", "arguments", "noted"),
    [
        ("x' = -1 - x", [], True),
        ("x' = 1 - 2*exp(x)", [], True),
        ("x' = 1 - y - x\ny' = 3 - y", [], True),
        ("x' = 1 + x\ninit x=-3", [], True),
        ("x' = a - x\npar a=1", ["--vary", "a=-1:1"], True),
        ("x' = a - x\npar a=1", [], False),
        ("x' = (1 - y)^2 - x\ny' = y*(1 - y/(x + y))", [], False),
    ],
)
def test_a_variable_that_can_turn_negative_is_noted(analyse, text, arguments, noted):
    _, out, _ = analyse(*arguments, text=text)
    assert "non-negative" in out
    assert ("x can turn negative" in out) == noted


@pytest.mark.parametrize(
    ("line", "note"),
    [
        ("par a=10^-1", "leading number"),
        ("set high {x=5}", "not applied"),
        ("b x-1", "boundary"),
        ("@ dt=-0.1", "backwards"),
        ("@ fold=x", "circle"),
        ("@ meth=dorpri", "discrete"),
        ("@ method=0", "discrete"),
    ],
)
def test_a_difference_from_xppaut_is_noted(analyse, line, note):
    (found,) = json.loads(analyse("--json", text=f"x' = 1 - x\n{line}")[1])["notes"]
    assert found.startswith("Line 2")
    assert note in found


def test_a_derived_parameter_follows_a_start_that_is_set(analyse):
    _, out, _ = analyse("--json", "--set", "x=4", "--html", "a.html", text="!b=2*x\nx'=b-x\ni x=1")
    assert json.loads(out)["equilibria"][0]["point"] == {"x": 8}


def test_the_numerical_search_is_noted_once(analyse):
    _, out, _ = analyse("--vary", "a=1:2", text="x' = exp(-a*x) - x\npar a=1.5")
    assert out.count("Found numerically") == 1


def test_kinds_of_equilibria_and_of_hopf_points(analyse):
    report = json.loads(analyse("--vary", "K=0.1:5", "--json")[1])
    assert [e["kind"] for e in report["equilibria"]] == ["saddle", "saddle", "focus"]
    assert [b["criticality"] for b in report["bifurcations"]] == [None, "supercritical"]
    _, out, _ = analyse("--vary", "K=0.1:5")
    assert (out.count("saddle"), out.count("focus"), out.count("hopf (supercritical)")) == (2, 1, 1)


@pytest.fixture
def legend(monkeypatch):
    """The words in the legends of the figure that is saved."""
    words = []

    def render(figure, kind):
        for box in filter(None, [*figure.legends, figure.axes[0].get_legend()]):
            words.extend(text.get_text() for text in [box.get_title(), *box.get_texts()])
        return b""

    monkeypatch.setattr("foodweb.plots.render", render)
    return words


def test_the_diagram_shows_the_cycles(analyse, legend):
    assert analyse("--vary", "K=0.1:5", "--plot", "a.png")[0] == 0
    assert "attracting cycles (numerical)" in legend


def test_a_map_names_its_regions(analyse, legend):
    text = "x' = x*(1 - x/K) - x*y/(1 + x^2)\ny' = x*y/(1 + x^2) - d*y\npar K=2"
    status, out, _ = analyse("--map", "k=0.1:6", "d=0.05:0.6", "--plot", "a.png", text=text)
    assert (status, "d has no value" in out) == (0, True)
    assert legend == [
        "Stable equilibria, found numerically",
        "only $x$",
        "$x$, $y$ coexist",
        "bistable: only $x$; or $x$, $y$ coexist",
        "none is stable",
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("K=1:2 r=1:2", "add --plot FILE"),
        ("K=1:2 --plot a.png", "two ranges"),
        ("K=1:2 r=1:2 d=1:2 --plot a.png", "two ranges"),
        ("K=1:2 k=1:3 --plot a.png", "not K twice"),
        ("K=1:2 r=2 --plot a.png", "--map r=2: expected NAME=LOW:HIGH"),
        ("K=1:2 r=2:1 --plot a.png", "from low to high"),
        ("K=1:2 x=1:2 --plot a.png", "no parameter x"),
        ("K=1:2 r=1:2 --vary K=1:2 --plot a.png", "one at a time"),
    ],
)
def test_a_bad_map(analyse, tmp_path, arguments, message):
    status, out, err = analyse("--map", *arguments.split())
    assert (status, out, (tmp_path / "a.png").exists()) == (2, "", False)
    assert message in err
