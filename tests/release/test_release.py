"""What has been released still works. Nothing is ever removed from the pins here."""

import csv
import json
import pkgutil
import shutil

import pytest

from foodweb import Model, Prediction, checks, errors, prove, theorems
from foodweb._claims.records import errata, records_in
from foodweb._publishing.site.errata import Paper, errata_table, write_downloads
from foodweb.cli import main
from foodweb.results import Findings
from tests.release import pins
from tests.release.pins import HERE, arguments, breaks, pinned

API, INTERFACE = pinned("api.json"), pinned("interface.txt")
RECORD = {line.rpartition(".")[2] for line in INTERFACE if line.startswith("field verify.")}
FIRST_RECORD = {"id", "paper", "origin", "where", "statement", "verdict", "evidence", "detail"}
FIRST_RECORD |= {"printed", "corrected", "headline"}
FIRST_RECORD |= {"correction", "correction_evidence", "correction_detail"}
COLUMNS = "id paper where verdict evidence statement printed corrected detail correction link"
RELEASES = sorted(path.name for path in HERE.glob("[0-9]*"))
ADVICE = "if this is meant to be kept, run `make pin`"


@pytest.fixture(scope="module")
def interface():
    return pins.interface()


def unpinned(names):
    return [name for name, now in names.items() if name not in API or now not in (None, API[name])]


def test_flags_fields_attributes_and_claim_ids_are_kept(interface):
    assert not set(INTERFACE) - set(interface)
    assert not set(pinned("claim-ids.txt")) - set(pins.claim_ids())


def test_everything_that_is_offered_is_pinned(interface):
    assert not unpinned(pins.api()), ADVICE
    assert not set(interface) - set(INTERFACE), ADVICE
    assert not set(pins.claim_ids()) - set(pinned("claim-ids.txt")), ADVICE


def test_a_new_name_on_the_api_page_is_noticed(monkeypatch):
    monkeypatch.setattr(checks, "__all__", [*checks.__all__, "novel"])
    monkeypatch.setattr(checks, "novel", lambda: 0, raising=False)
    monkeypatch.setattr(Model, "novel", lambda self: 0, raising=False)
    found = unpinned(pins.api(f"{pins.PAGE}\n.. autofunction:: foodweb.cli.main\n"))
    assert {"foodweb.checks.novel", "foodweb.Model.novel", "foodweb.cli.main"} <= set(found)


def test_pinning_only_adds(tmp_path):
    for name in ("api.json", "interface.txt"):
        shutil.copy(HERE / name, tmp_path)
    changed = {"foodweb.say": arguments(lambda words: 0), "new": []}
    names = {name: now for name, now in (API | changed).items() if name != "foodweb.show"}
    broken = pins.pin(names, {"interface.txt": INTERFACE[1:]}, tmp_path)
    assert broken == ["foodweb.show", "foodweb.say", INTERFACE[0]]
    assert (pinned("api.json", tmp_path), pinned("interface.txt", tmp_path)) == (API, INTERFACE)
    grown = API | {"foodweb.say": arguments(lambda text, loud=False: 0), "new": []}
    assert not pins.pin(grown, {"interface.txt": ["new", *INTERFACE]}, tmp_path)
    assert pinned("api.json", tmp_path) == grown
    assert pinned("interface.txt", tmp_path) == [*INTERFACE, "new"]


@pytest.mark.parametrize("name", API)
def test_names_and_arguments(name):
    found = pkgutil.resolve_name(name)
    assert found is not None
    if API[name] is not None:
        assert not breaks(API[name], arguments(found))


@pytest.mark.parametrize(
    ("changed", "broken"),
    [
        (lambda a, b=1, new=2, *, c=2: 0, []),
        (lambda a, new=2, b=1, *, c=2: 0, ["b"]),
        (lambda a, b=3, *, c=2: 0, ["b"]),
        (lambda a, b=1, *, new: 0, ["new", "c"]),
    ],
)
def test_a_break_is_noticed(changed, broken):
    assert breaks(arguments(lambda a, b=1, *, c=2: 0), arguments(changed)) == broken


def test_attributes_of_results(rosenzweig):
    (x, _), found = rosenzweig.variables, rosenzweig.equilibria()
    results = [rosenzweig, found, found[0], rosenzweig.bifurcations("K", 2, 3)[0], prove(x > 1)]
    results += [checks.identical(x, x), theorems.positive(rosenzweig), Prediction("", x > 1)]
    by_class = {type(result).__name__: result for result in results}
    wanted = [line.split(".")[-2:] for line in INTERFACE if line.startswith("attribute ")]
    assert not [(owner, name) for owner, name in wanted if not hasattr(by_class[owner], name)]
    run = rosenzweig.simulate({"x": 1, "y": 1}, 1)
    assert all(hasattr(run, name) for name in ("t", "values", "end"))
    assert isinstance(found, list)
    assert issubclass(errors.ContinuumError, errors.ModelError)
    for name in ("ModelError", "SimulationError", "ClaimError"):
        assert issubclass(getattr(errors, name), errors.FoodwebError)
    assert issubclass(errors.FoodwebError, ValueError)


def test_flags_and_fields_of_analyse(rosenzweig_file, tmp_path, capsys):
    flags = ["--set", "r=2", "x=1", "--vary", "K=0.1:5", "--json", "--until", "5", "--force"]
    flags += ["--timeout", "60", "--plot", tmp_path / "a.svg", "--html", tmp_path / "a.html"]
    assert main(["analyse", *map(str, [rosenzweig_file, *flags])]) == 0
    report = json.loads(capsys.readouterr().out)
    assert set(report) >= {"equilibria", "bifurcations", "continua", "complete", "notes"}
    assert set(report["equilibria"][0]) >= {"point", "stability", "eigenvalues"}
    assert set(report["bifurcations"][0]) >= {"kind", "value", "point"}


def test_the_flag_of_book(tmp_path, capsys):
    (tmp_path / "index.html").write_text("mine")
    assert main(["book", "--out", str(tmp_path)]) == 2
    assert str(tmp_path / "index.html") in capsys.readouterr().err


def test_a_note_is_added_as_in_every_release():
    found = Findings()
    found.note(text="one")
    found.note("two", "one", "three")
    found.note()
    assert found.notes == ["one", "two", "three"]


def stored_records(release):
    return records_in(json.loads((HERE / release / "tutorial.ipynb").read_bytes()))


def test_every_release_is_pinned():
    assert RELEASES == ["0.1.0", "0.2.0", "0.3.0"]


@pytest.mark.parametrize("release", RELEASES)
def test_a_released_tutorial_verifies(foodweb, release):
    done = foodweb("verify", HERE / release / "tutorial.ipynb", "--json", "--timeout", 600)
    report = json.loads(done.stdout)
    assert (done.returncode, report["problems"]) == (0, [])
    found, stored = (
        [(claim["id"], claim["verdict"], claim["evidence"]) for claim in claims]
        for claims in (report["claims"], stored_records(release))
    )
    assert len(found) >= 2
    assert found == stored
    assert all(set(claim) >= RECORD for claim in report["claims"])


@pytest.mark.parametrize("release", RELEASES)
def test_released_records_still_make_the_errata(tmp_path, release):
    paper = Paper("tutorial", "Tutorial", stored_records(release))
    assert 'tutorial-theorem-1"' in errata_table([paper])
    write_downloads([paper], tmp_path)
    claims = json.loads((tmp_path / "errata.json").read_text(encoding="utf-8"))["claims"]
    assert [claim["id"] for claim in claims] == [record["id"] for record in errata(paper.records)]
    assert all(set(claim) >= FIRST_RECORD | {"link"} for claim in claims)
    with (tmp_path / "errata.csv").open(encoding="utf-8-sig", newline="") as file:
        assert next(csv.reader(file))[:11] == COLUMNS.split()


@pytest.mark.parametrize("name", ["farhan", "balasim", "stage-prey", "liu-wang", "paparao"])
def test_bundled_models(name):
    assert Model.bundled(name).equilibria().complete
