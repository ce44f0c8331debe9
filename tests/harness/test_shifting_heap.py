"""A shift of the heap must move the objects that a call makes next."""

import subprocess
import sys

# In a new process, as pytest's own heap is full of holes.
SCRIPT = """
from array import array
from chordalbench.harness.worker.shifting_heap import ShiftingHeap

heap = ShiftingHeap(seed=1)
places = array("q", [0] * 200)
large = 10**6
for turn in range(200):
    heap.shift()
    places[turn] = id(large + turn)
print(len(set(places)))
"""


def test_a_new_object_seldom_lands_where_an_earlier_one_did():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, check=True)
    assert int(done.stdout) > 100
