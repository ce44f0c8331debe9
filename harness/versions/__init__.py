"""Revisions and releases: checkouts, builds and their cache."""
