"""A smoke test in Firefox. Playwright drives only its own build, so this speaks WebDriver BiDi."""

import itertools
import json
import re
import subprocess
import time
from contextlib import closing

import pytest
import websocket

from tests.browser.pages import card_with
from tools.browser import firefox

PATIENCE = 120  # seconds


class Tab:
    """The one tab of a browser, and the errors of its scripts."""

    def __init__(self, socket):
        self.socket, self.numbers, self.errors = socket, itertools.count(), []
        self.send("session.new", capabilities={})
        self.send("session.subscribe", events=["log.entryAdded"])
        self.context = self.send("browsingContext.create", type="tab")["context"]

    def send(self, method, **params):
        self.socket.send(json.dumps({"id": next(self.numbers), "method": method, "params": params}))
        while (message := json.loads(self.socket.recv()))["type"] == "event":
            if message["params"]["type"] == "javascript":
                self.errors.append(message["params"]["text"])
        assert message["type"] == "success", message
        return message["result"]

    def open(self, address):
        self.send("browsingContext.navigate", context=self.context, url=address, wait="complete")

    def evaluate(self, code):
        options = {"target": {"context": self.context}, "awaitPromise": True}
        done = self.send("script.evaluate", expression=f"JSON.stringify({code})", **options)
        assert done["type"] == "success", done
        return json.loads(done["result"].get("value", "null"))

    def wait_for(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not self.evaluate(f"Boolean({condition})"):
            assert time.monotonic() < deadline, condition
            time.sleep(0.1)

    def press(self, key):
        strokes = [{"type": kind, "value": key} for kind in ("keyDown", "keyUp")]
        keyboard = {"type": "key", "id": "keyboard", "actions": strokes}
        self.send("input.performActions", context=self.context, actions=[keyboard])


@pytest.fixture
def tab(require, tmp_path):
    program = require(firefox(), "Firefox (set FOODWEB_FIREFOX if it is not on the PATH)")
    command = [program, "--headless", "--profile", tmp_path, "--remote-debugging-port", "0"]
    log = tmp_path / "log"
    with log.open("w") as said, subprocess.Popen(command, stdout=said, stderr=said) as process:
        try:
            deadline = time.monotonic() + PATIENCE
            while not (listening := re.search(r"(ws://127\.0\.0\.1:\d+)\s", log.read_text())):
                assert process.poll() is None and time.monotonic() < deadline, log.read_text()
                time.sleep(0.1)
            options = {"suppress_origin": True, "http_no_proxy": ["127.0.0.1"]}
            socket = websocket.create_connection(f"{listening[1]}/session", PATIENCE, **options)
            with closing(socket):
                yield Tab(socket)
        finally:
            process.terminate()


def test_a_chapter_opens_at_its_card_and_a_slider_moves_its_picture(tab, site):
    card = card_with(site, "farhan", "refuted")
    tab.open((site / "farhan.html").as_uri() + card)
    tab.wait_for(f"document.querySelector('{card} mjx-container')")
    assert 40 < tab.evaluate(f"document.querySelector('{card}').getBoundingClientRect().top") < 120

    slider = "document.querySelector('.fw-explorer input[type=range]')"
    picture = "document.querySelector('.fw-explorer canvas').toDataURL()"
    tab.evaluate(f"{slider}.scrollIntoView({{block: 'center'}})")
    tab.evaluate(f"{slider}.focus()")
    value = tab.evaluate(f"{slider}.value")
    tab.evaluate(f"void (window.before = {picture})")
    tab.press("\ue010")  # End
    tab.wait_for(f"{picture} !== before")
    assert tab.evaluate(f"{slider}.value") != value

    height = f"Math.round({slider}.getBoundingClientRect().top)"
    left = tab.evaluate(height)
    tab.send("browsingContext.reload", context=tab.context, wait="complete")
    tab.wait_for(f"Math.abs({height} - {left}) < 3")  # and not at the card in the address
    assert not tab.errors
