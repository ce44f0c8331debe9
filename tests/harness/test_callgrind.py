from collections import Counter

import pytest

from chordalbench.harness.meters.callgrind import read_dump, routine_name
from chordalbench.harness.meters.reference_loop import integer_costs

DUMP = """events: Ir
summary: 166

fl=sort.c
fn=merge
10 100
+2 5
cfn=malloc
calls=3 0
* 40
-1 1
fi=inline.h
7 4

fn=malloc
0 40

fn=merge'2
10 16

totals: 166
"""


def test_a_routine_bears_its_own_instructions_and_not_its_callees(write):
    dump = write("callgrind.1.1", DUMP)
    assert read_dump(str(dump)) == {"merge": 126, "malloc": 40}
    assert not dump.exists()


@pytest.mark.parametrize(
    ("signature", "name"),
    [
        ("void binsearch<npy::long_tag, (side_t)0>(char const*, long)", "binsearch"),
        ("(anonymous namespace)::heap::push(int)", "heap::push"),
        ("0x0000000004935d70", "the code at 0x4935d70"),
        ("alloc::collections::btree::search::find<K>", "alloc::collections::btree::search::find"),
        ("free_all_nodes", "free_all_nodes"),
    ],
)
def test_routine_names(signature, name):
    assert routine_name(signature) == name


def test_the_reference_loop_says_which_routines_large_integers_make_costlier():
    small = Counter(loop=1000, add=100, compare=100)
    larger = [Counter(loop=1100, add=120, compare=100), Counter(loop=1000, compare=100, alloc=700)]
    assert integer_costs(small, *larger) == ({"add", "alloc"}, 1.5)
