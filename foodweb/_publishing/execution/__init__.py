"""Execute notebooks afresh, and collect their claims and problems.

No numerical library is imported here: the command that runs the kernels only waits for them.
"""

# ruff: noqa: F401
from foodweb._publishing.execution.audit import Outcome, Report, audit, restore_cards
from foodweb._publishing.execution.failures import uncoloured
from foodweb._publishing.execution.notebooks import (
    SOURCES,
    Execution,
    chapters,
    execute_all,
    papers,
)
