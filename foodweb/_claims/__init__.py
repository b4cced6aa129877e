"""From checks to verdicts.

A `chapter` turns a check into a claim's record, which `records` describes. `cards` shows it, and
the `journal` carries it to the command. Nothing is imported here, because the command reads
records and the journal without loading a numerical library.
"""
