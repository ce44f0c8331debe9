"""Dolan and Moré's performance profiles: on how many graphs each is within a factor of the best."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..render.figure import colour, plain

_LARGEST_FACTOR = 3
_DASHES = ("-", "--", "-.", ":")  # so that equal curves do not hide each other


def draw_profile(axes: Any, ratios: Any, labels: Sequence[str] = ()) -> None:
    """Draw a performance profile. `ratios` has a row a subject, with infinity for no answer."""
    ratios = np.maximum(ratios, 1)
    end = min(max(ratios[np.isfinite(ratios)].max(initial=1) * 1.05, 1.1), _LARGEST_FACTOR)
    for index, row in enumerate(ratios):
        shown = np.sort(row[row <= end])
        # Two more points start the curve at 0, and carry it on to the right edge.
        shares = np.arange(len(shown) + 2).clip(max=len(shown)) / len(row)
        style = {"color": colour(index), "linestyle": _DASHES[index % len(_DASHES)]}
        label = plain(labels[index]) if labels else None
        axes.step([1, *shown, end], shares, where="post", label=label, **style)
    axes.set(xlim=(1 - (end - 1) / 50, end), ylim=(0, 1.02), xlabel="times the best")
