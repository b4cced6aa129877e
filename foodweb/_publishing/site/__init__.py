"""Executed notebooks become a site: its pages, and its errata."""

# ruff: noqa: F401
from foodweb._publishing.site import errata, overview
from foodweb._publishing.site.build import build_site
from foodweb._publishing.site.installing import written_before
from foodweb._publishing.site.staging import as_markdown, slug
