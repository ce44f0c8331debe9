"""Parallel chordality tests, run on a simulated PRAM that counts their rounds and work.

Vanoni's survey prints bounds and no methods. These are our own ways to meet those bounds, and
need not be the authors'. They are for counting: `is_chordal` is far faster on any real machine.
"""
