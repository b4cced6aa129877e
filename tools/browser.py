"""Find a Chromium for Playwright to drive."""

import os
import shutil


def chromium() -> str | None:
    """The browser named by FOODWEB_CHROMIUM, or the first found on the PATH.

    Chrome comes first, because Ubuntu's Chromium is a snap, which cannot read temporary folders.
    """
    names = ("google-chrome", "chromium", "chromium-browser")
    return os.environ.get("FOODWEB_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
