"""How a notebook reports to the command that executes it: a line of JSON for each claim.

Outputs cannot carry the report, because a notebook may clear, capture or replace them.
"""

import json
import os
from typing import Any

JOURNAL = "FOODWEB_JOURNAL"  # the path of the file
UNSEEN = "FOODWEB_UNSEEN"  # set if nobody will look at the outputs


def setting(name: str) -> str:
    """What the command set: in the kernel's configuration, or for a subprocess in its environment.

    The configuration comes first, since notebooks do change their environment.
    """
    from IPython import get_ipython

    shell = get_ipython()
    return (shell and shell.config.Foodweb.get(name.lower())) or os.environ.get(name, "")


def report(**entry: Any) -> bool:
    """Add an entry to the journal. Returns False if no command keeps one."""
    if path := setting(JOURNAL):
        with open(path, "ab") as file:
            file.write(f"{json.dumps(entry, default=str)}\n".encode())
    return bool(path)
