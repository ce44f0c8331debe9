"""A page of findings, tables and figures, as self-contained HTML and as Markdown."""

import base64
import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import jinja2

from ...datasets.folders import atomic_file, write_text
from ...harness.grouping import grouped
from .table import Table, markdown_text

# Programs read four verdicts from claims.csv. There, these two are findings that the run showed.
_FINDINGS = {"erratum": "Erratum", "answered": "Open question, answered"}


@dataclass(eq=False)
class Picture:
    name: str  # of its files
    caption: str
    png: bytes
    pdf: bytes


@dataclass
class ClaimRow:
    paper: str
    claim: str
    verdict: str
    evidence: str
    picture: Picture | None = None
    is_headline: bool = False
    number: int = 0  # for links


@dataclass
class Section:
    name: str
    title: str
    about: str = ""
    tables: list[Table] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    appendix: list[Table] = field(default_factory=list)  # shown after the figures
    paper: str = ""  # sections in a row that share it stand under one heading
    claims: list[ClaimRow] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass
class Page:
    title: str
    subtitle: str
    summary: dict[str, list[tuple[str, str]]]  # by heading: a lead-in, and a sentence
    sections: list[Section]
    machines: list[tuple[str, str]] = field(default_factory=list)  # a host, and what it is
    claims: list[ClaimRow] = field(default_factory=list)

    @property
    def claims_by_paper(self) -> dict[str, list[ClaimRow]]:
        return grouped(self.claims, lambda claim: claim.paper)

    @property
    def exceptions(self) -> list[ClaimRow]:
        """The claims whose verdict is not "reproduced", with equal verdicts together."""
        others = (claim for claim in self.claims if claim.verdict != "reproduced")
        by_verdict = grouped(others, lambda claim: claim.verdict)
        gravest_first = sorted(
            by_verdict, key=lambda each: (each != "refuted", each != "undecided")
        )
        return [claim for verdict in gravest_first for claim in by_verdict[verdict]]

    @property
    def tally(self) -> str:
        counts = Counter(claim.verdict for claim in self.claims).most_common()
        return f"Of {len(self.claims)} claims: {', '.join(f'{n} {word}' for word, n in counts)}"

    @property
    def headline(self) -> Picture | None:
        drawn = [claim for claim in self.claims if claim.picture]
        first = min(drawn, key=lambda c: (not c.is_headline, c.verdict != "refuted"), default=None)
        return first.picture if first else None

    @property
    def claims_table(self) -> Table:
        rows = []
        for each in self.claims:
            if lead := _FINDINGS.get(each.verdict):
                rows.append([each.paper, f"{lead}: {each.claim}", "reproduced", each.evidence])
            else:
                rows.append([each.paper, each.claim, each.verdict, each.evidence])
        return Table("claims", "Claims", ["paper", "claim", "verdict", "evidence"], rows)


@dataclass(frozen=True)
class Report:
    page: Page
    outcome: str  # the word that decides the exit status


def write_page(page: Page, folder: Path, *stems: str) -> None:
    """STEM.html and STEM.md for each stem, with figures/ and tables/ beside them."""
    table_names, picture_names = {"claims"}, set()
    tables = [page.claims_table] if page.claims else []
    for number, claim in enumerate(page.claims, 1):
        claim.number = number
    for section in page.sections:
        for listed in (section.tables, section.appendix):
            listed[:] = [table for table in listed if table.rows]
            for table in listed:
                table.name = _file_stem(section, table.name, table_names)
            tables += listed
        for picture in section.pictures:
            picture.name = _file_stem(section, picture.name, picture_names)
            for suffix, content in ((".png", picture.png), (".pdf", picture.pdf)):
                with atomic_file(folder / "figures" / (picture.name + suffix)) as stream:
                    stream.write(content)
    for table in tables:
        for suffix, text in {
            ".csv": table.csv(),
            ".md": table.markdown(),
            ".tex": table.latex(),
        }.items():
            write_text(folder / "tables" / (table.name + suffix), text)
    for suffix in ("html", "md"):
        templates = jinja2.Environment(
            loader=jinja2.FileSystemLoader(Path(__file__).parent),
            autoescape=suffix == "html",
            trim_blocks=True,
            lstrip_blocks=True,
            undefined=jinja2.StrictUndefined,
        )
        templates.filters |= {
            "text": markdown_text,
            "base64": lambda data: base64.b64encode(data).decode(),
        }
        text = templates.get_template(f"page.{suffix}.jinja").render(page=page)
        for stem in stems:
            write_text(folder / f"{stem}.{suffix}", text)


def _file_stem(section: Section, name: str, used: set[str]) -> str:
    base = re.sub(r"[^a-z0-9_]+", "-", f"{section.name} {name}".lower()).strip("-")[:120] or "item"
    stem, copy = base, 1
    while stem in used:
        copy += 1
        stem = f"{base}-{copy}"
    used.add(stem)
    return stem
