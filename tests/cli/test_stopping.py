"""A command that is stopped leaves no process at work, and nothing in the way of the next."""

import shutil
import signal
import subprocess
import sys
import time

import psutil
import pytest

from foodweb._publishing.site.installing import install

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="it has no such signals")
BUSY = """\
import os, pathlib
from foodweb._core.base import within
pathlib.Path("worker").write_text(str(within(60, os.getpid)))
within(600, sum, range(10**12))"""  # compiled code, which no Python thread can interrupt


def eventually(condition):
    for _ in range(1200):
        if condition():
            return True
        time.sleep(0.05)
    return False


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.linux
@pytest.mark.parametrize(("stop", "status"), [("SIGINT", 130), ("SIGTERM", 143)])
def test_a_worker_ends_with_the_command(notebook, tmp_path, stop, status):
    command = [sys.executable, "-m", "foodweb", "verify", notebook("busy", BUSY)]
    with subprocess.Popen(
        command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        record = tmp_path / "worker"
        assert eventually(lambda: record.exists() and record.read_text())
        worker = psutil.Process(int(record.read_text()))
        assert eventually(lambda: worker.cpu_times().user > 0.2)
        process.send_signal(getattr(signal, stop))
        assert process.wait() == status
    assert eventually(lambda: has_ended(worker))


def test_an_alarm_without_the_signal():
    code = "import signal; del signal.alarm\nfrom foodweb._core.base.lifeline import alarm\n"
    code += "with alarm(0.1): sum(range(10**12))"
    assert subprocess.run([sys.executable, "-c", code], timeout=120).returncode == 1


@pytest.mark.parametrize("copies", [0, 1, 2])
def test_a_stopped_copy_can_be_done_again(tmp_path, monkeypatch, copies):
    def site(edition):
        (folder := tmp_path / edition).mkdir()
        for name in ("index.html", "page.html", f"{edition}.css"):
            (folder / name).write_text(edition)
        return folder

    def stopped(source, target):
        target.write_text("half")
        if not allowed:
            raise KeyboardInterrupt
        allowed.pop()(source, target)

    out = tmp_path / "out"
    for edition in ("first", "second"):
        allowed = [shutil.copyfile] * copies
        with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
            patch.setattr(shutil, "copyfile", stopped)
            install(site(edition), out)
    install(site("third"), out)
    pages = {path.name: path.read_text() for path in out.iterdir() if "site" not in path.name}
    assert pages == dict.fromkeys(["index.html", "page.html", "third.css"], "third")
