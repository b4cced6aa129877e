"""From notebooks to reports and pages.

`execution` runs notebooks, `site` turns them into pages, and `draft` writes a first one.
"""
