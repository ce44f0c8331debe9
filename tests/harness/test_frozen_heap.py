import gc
import itertools
import weakref

import pytest

from chordalbench.harness.worker.frozen_heap import FrozenHeap


class Cycle:
    def __init__(self):
        self.itself = self


@pytest.fixture(autouse=True)
def thawed_afterwards():
    yield
    gc.unfreeze()


def most_inputs_alive(may_wait, ticks_of_work):
    """Each reading of the clock is a tick, so a collection takes one."""
    clock = itertools.count()
    heap = FrozenHeap(may_wait, clock.__next__)
    alive = weakref.WeakSet()
    most = 0
    for _ in range(25):
        input = Cycle()
        alive.add(input)
        heap.freeze(has_new_input=True)
        most = max(most, len(alive))
        for _ in range(ticks_of_work):
            next(clock)
        heap.thaw()
    return most


def test_a_few_quick_inputs_share_a_collection():
    assert 2 < most_inputs_alive(may_wait=True, ticks_of_work=1) < 10


def test_an_input_that_took_long_is_freed_before_the_next_is_measured():
    assert most_inputs_alive(may_wait=True, ticks_of_work=100) == 1


def test_a_heap_that_may_not_wait_frees_every_input():
    assert most_inputs_alive(may_wait=False, ticks_of_work=0) == 1
