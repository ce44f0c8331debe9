"""Algorithms in the form in which the papers print them, and the simulated PRAM."""
