"""A model file becomes a draft chapter: find what can be settled, and write the calls for it."""

# ruff: noqa: F401
from foodweb._publishing.draft.notebook import notebook
from foodweb._publishing.draft.outline import outline
from foodweb._publishing.draft.ranges import read_ranges
from foodweb._publishing.draft.source import reading
