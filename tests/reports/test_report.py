import base64
import csv
import hashlib
import html.parser
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

from chordalbench.reports.render import latex_symbols
from chordalbench.reports.render.page import Page, Section, write_page
from chordalbench.reports.render.table import Table, markdown_text

NASTY = r"=1+1 <script>x</script> $\frac$ a|b *c* _d_ [e](f) & 5% #"


class Tags(html.parser.HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


def test_names_stay_text_and_the_report_rebuilds(cli, write):
    write("study.toml", f"""
        title = '{NASTY}'
        subjects = [{{ function = "mcs", name = '{NASTY}' }}]
        graphs = [{{ family = "path", sizes = [10, 20, 40, 80, 160], series = '{NASTY}' }}]
        rounds = 2
    """)  # fmt: skip
    assert cli("run", "study.toml", "--out", "run").returncode == 0
    run = Path("run")
    for page in (
        Tags((run / "report.html").read_text()),
        Tags(MarkdownIt("commonmark").enable("table").render((run / "report.md").read_text())),
    ):
        assert page.text.count(NASTY) > 5
        assert not {"script", "em"} & {tag for tag, _ in page.tags}
    sources = [
        each.get("src")
        for tag, each in Tags((run / "report.html").read_text()).tags
        if tag in ("img", "link")
    ]
    assert len(sources) == 2 and all(source.startswith("data:image/png") for source in sources)
    for path in run.rglob("*.csv"):
        assert not any(
            cell.startswith("=")
            for row in csv.reader(path.read_text().splitlines())
            for cell in row
        )
    stats = subprocess.check_output(
        [sys.executable, "-m", "pyperf", "stats", run / "timings.json"], text=True
    )
    assert "Number of benchmarks: 5" in stats

    before = {path: path.read_bytes() for path in run.rglob("*") if path.is_file()}
    for path in before:
        if path.name not in ("manifest.json", "measurements.jsonl"):
            path.unlink()
    assert cli("report", "run").returncode == 0
    assert [path for path, content in before.items() if path.read_bytes() != content] == []


def test_latex_has_a_spelling_for_every_character_that_we_write():
    root = Path(__file__).parents[2]
    sources = [*root.glob("experiments/studies/*.toml"), *root.glob("reports/**/*.py")]
    ours = {character for path in sources for character in path.read_text("utf-8")}
    spelt = Table("t", "t", ["x"], [["".join(ours)]]).latex()
    # pdflatex reads accented letters and dashes by itself.
    assert {each for each in spelt if not each.isascii()} <= set("őé–")


@pytest.mark.skipif(
    not shutil.which("pdflatex") or not shutil.which("pdftotext"),
    reason="needs pdflatex and pdftotext",
)
def test_latex_compiles_and_shows_the_text(write):
    table = Table("t", "t", ["x²", "±"], [[r"\input{x} 5% #1 & $", "3×"], ["[a]", "~^_"]])
    symbols = [*latex_symbols._COMMANDS, *latex_symbols._GREEK, *"−′⁵₂⁻ⁿ“”`é"]
    table.rows.append([" ".join(symbols), "a long sentence " * 9])
    write(
        "t.tex",
        rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{table.latex()}\end{{document}}",
    )
    subprocess.run(
        ["pdflatex", "-halt-on-error", "t.tex"],
        check=True,
        capture_output=True,
        stdin=subprocess.DEVNULL,
    )
    assert r"\input{x} 5% #1 & $" in subprocess.check_output(["pdftotext", "t.pdf", "-"], text=True)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_a_wide_table_is_scaled_to_the_page(write):
    table = Table("t", "t", ["A rather long title"] * 12, [["1"] * 12])
    preamble = r"\documentclass{article}\usepackage{booktabs,graphicx}\parindent=0pt"
    write("t.tex", rf"{preamble}\begin{{document}}{table.latex()}\end{{document}}")
    command = ["pdflatex", "-halt-on-error", "t.tex"]
    assert b"Overfull" not in subprocess.check_output(command, stdin=subprocess.DEVNULL)


def in_chromium(file):
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
    flags += ["--disable-background-networking", "--disable-component-update"]
    flags.append(f"--user-data-dir={file.parent}/profile")
    flags += ["--no-sandbox"] * (os.geteuid() == 0)
    command = ["chromium", *flags, "--dump-dom", file.as_uri()]
    return Tags(subprocess.run(command, capture_output=True, text=True, timeout=90).stdout)


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_the_page_opens_in_chromium(cli, tmp_path):
    shutil.copytree(Path(__file__).parents[1] / "harness" / "format-1" / "run", "run")
    cli("report", "run")
    page = in_chromium(tmp_path / "run" / "report.html")
    assert "What was measured" in page.text and "img" in {tag for tag, _ in page.tags}


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_a_long_table_can_be_sorted_and_filtered(tmp_path):
    rows = [[f"{'odd' if k % 2 else 'even'} row", f"{k * 7 % 30} (1 to 2)"] for k in range(30)]
    section = Section("s", "S", tables=[Table("t", "T", ["Name", "Ratio"], rows)])
    write_page(Page("Title", "", {}, [section]), tmp_path, "page")
    user = """
        document.querySelectorAll("th button")[1].click();
        const filter = document.querySelector("input");
        filter.value = "ROW odd";
        filter.dispatchEvent(new Event("input"));
        const shown = [...document.querySelectorAll("tbody tr:not([hidden]) .number")];
        document.body.textContent = shown.map((cell) => parseInt(cell.textContent)).join();
    """
    digest = base64.b64encode(hashlib.sha256(user.encode()).digest()).decode()
    file = tmp_path / "page.html"
    text = file.read_text().replace("script-src", f"script-src 'sha256-{digest}'")
    file.write_text(text.replace("</body>", f"<script>{user}</script></body>"))
    assert ",".join(map(str, range(29, 0, -2))) in in_chromium(file).text


@pytest.mark.parametrize(("sizes", "figures"), [([10, 20], 0), ([10, 20, 40], 1)])
def test_two_points_make_no_figure(cli, write, sizes, figures):
    write("s.toml", f"""
        subjects = ["mcs"]
        graphs = [{{ family = "path", sizes = {sizes} }}]
        meters = ["time"]
        rounds = 1
    """)  # fmt: skip
    cli("run", "s.toml", "--out", "run")
    assert Path("run/report.html").read_text().count("<img") == figures


@pytest.mark.parametrize("text", ["1. a", "10. a", "2024) a", "- a", "+ a"])
def test_a_text_that_starts_like_a_list_stays_text(text):
    assert MarkdownIt().render(markdown_text(text)) == f"<p>{text}</p>\n"
