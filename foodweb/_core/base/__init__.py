"""What every stage needs: symbols, size limits, the rule for floats, and time limits."""

# ruff: noqa: F401
from foodweb._core.base.building import (
    MAX_DEPTH,
    MAX_EXPONENT,
    TIME,
    as_written,
    build,
    renamed,
    substitute,
    symbol,
)
from foodweb._core.base.floats import meant, rounded_floats, to_fraction
from foodweb._core.base.markup import fold, joined_proofs, proof_html
from foodweb._core.base.scripts import joined_module, joined_script
from foodweb._core.base.terminal import for_terminal
from foodweb._core.base.worker import UNFINISHED, check_limit, within
