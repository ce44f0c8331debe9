"""The look that every figure shares, and saving one."""

import contextlib
import io
import re
import textwrap
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...algorithms.errors import InputError
from ...datasets.folders import atomic_file
from .page import Picture
from .table import one_line

if TYPE_CHECKING:
    from matplotlib.figure import Figure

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
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
}


def colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]


def marker(index: int) -> str:
    shift = index // len(_MARKERS)  # so that a colour that comes again gets another marker
    return _MARKERS[(index + shift) % len(_MARKERS)]


def plain(text: str, width: int = 60) -> str:
    """Escape text so that matplotlib neither reads it as mathematics nor hides it from a legend."""
    text = textwrap.fill(one_line(text)[:200], width).replace("$", r"\$")
    return re.sub("^_", " _", text)


@contextlib.contextmanager
def new_figure(width: float = 6.4, height: float = 3.8) -> Iterator["Figure"]:
    import matplotlib  # late, as it takes a second and not every page has a figure
    from matplotlib.figure import Figure

    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield Figure((width, height), layout="constrained")


def picture(figure: "Figure", name: str, caption: str) -> Picture:
    if engine := figure.get_layout_engine():  # laid out once, or each file would draw it twice
        engine.execute(figure)
        figure.set_layout_engine(None)
    return Picture(name, caption, _render(figure, "png"), _render(figure, "pdf"))


def check_image_name(path: Path) -> None:
    if path.suffix.lower() not in (".png", ".pdf", ".svg"):
        raise InputError(f"{path}: end a figure's name in .png, .pdf or .svg")


def save(figure: "Figure", path: Path) -> None:
    check_image_name(path)
    with atomic_file(path) as stream:
        stream.write(_render(figure, path.suffix[1:].lower()))


def _render(figure: "Figure", format: str) -> bytes:
    stream = io.BytesIO()
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(format)
    figure.savefig(stream, format=format, dpi=150, metadata=undated)
    return stream.getvalue()


def label_logarithmic(axis: Any) -> None:
    from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

    low, high = sorted(axis.get_view_interval())
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())
