"""Find a Chromium for Playwright to drive."""

import os
import shutil


def chromium() -> str | None:
    """The browser named by FOODWEB_CHROMIUM, or the first found on the PATH."""
    names = ("chromium", "google-chrome", "chromium-browser")
    return os.environ.get("FOODWEB_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
