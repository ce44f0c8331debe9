"""Searches, tests of chordality, cliques and interval graphs."""
