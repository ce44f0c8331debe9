"""The look that every figure shares, and saving one."""

import contextlib
import io
import re
import textwrap
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from ...algorithms.errors import InputError
from ...datasets.folders import atomic_file
from .table import one_line

# Okabe and Ito's colours, which stay apart for colour-blind readers, and then three more.
_COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
    "#000000",
    "#882255",
    "#999933",
    "#777777",
)
_MARKERS = "osD^vPX<>*"
_STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 10,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "lines.linewidth": 1.1,
    "lines.markersize": 4,
    "errorbar.capsize": 2,
    "axes.formatter.limits": (-4, 6),
    "text.usetex": False,
    "pdf.fonttype": 42,
}
UNITS = {
    "time": (1e3, "time (ms)"),
    "memory": (1e-3, "peak extra memory (kB)"),
    "steps": (1, "steps (lines)"),
}


@dataclass(frozen=True)
class Picture:
    name: str  # of its files
    caption: str
    png: bytes
    pdf: bytes


def colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]


def marker(index: int) -> str:
    return _MARKERS[(index + index // len(_MARKERS)) % len(_MARKERS)]


def plain(text: str, width: int = 60) -> str:
    """Text that matplotlib neither reads as mathematics nor hides from a legend."""
    text = textwrap.fill(one_line(text)[:200], width).replace("$", r"\$")
    return re.sub("^_", " _", text)


@contextlib.contextmanager
def new_figure(width: float = 6.4, height: float = 3.8) -> Iterator[Figure]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield Figure((width, height), layout="constrained")


def picture(figure: Figure, name: str, caption: str) -> Picture:
    png = _render(figure, "png")
    figure.set_layout_engine("none")  # laid out once, for both
    return Picture(name, caption, png, _render(figure, "pdf"))


def check_image_name(path: Path) -> None:
    if path.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise InputError(f"{path}: end a figure's name in .png, .pdf or .svg")


def save(figure: Figure, path: Path) -> None:
    check_image_name(path)
    with atomic_file(path) as stream:
        stream.write(_render(figure, path.suffix[1:].lower()))


def _render(figure: Figure, format: str) -> bytes:
    stream = io.BytesIO()
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(format)
    figure.savefig(stream, format=format, dpi=150, metadata=undated)
    return stream.getvalue()
