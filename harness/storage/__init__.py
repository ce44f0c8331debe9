"""Run folders, their append-only log, and older formats."""
