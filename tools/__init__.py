"""Maintenance scripts for the book."""
