"""Find the browsers that the tests and the benchmark drive."""

import os
import shutil


def chromium() -> str | None:
    """The browser named by FOODWEB_CHROMIUM, or the first found on the PATH.

    Chrome comes first, because Ubuntu's Chromium is a snap, which cannot read temporary folders.
    """
    names = ("google-chrome", "chromium", "chromium-browser")
    return os.environ.get("FOODWEB_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


def firefox() -> str | None:
    """The browser named by FOODWEB_FIREFOX, or the first Firefox found on the PATH."""
    names = ("firefox-esr", "firefox")
    return os.environ.get("FOODWEB_FIREFOX") or next(filter(None, map(shutil.which, names)), None)
