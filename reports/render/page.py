"""A page of findings, tables and figures, as self-contained HTML and as Markdown."""

import base64
import hashlib
import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import jinja2

from ...datasets.folders import atomic_file, write_text
from ...harness.grouping import grouped
from .table import Table, markdown_text

# Programs expect one of four verdicts in claims.csv. So there these two count as "reproduced",
# with the words below before the claim.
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
    files: dict[str, str] = field(default_factory=dict)  # texts that it links to, by their paths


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
    def not_reproduced(self) -> list[ClaimRow]:
        """The claims whose verdict is not "reproduced", with equal verdicts together."""
        by_verdict = grouped(self.claims, lambda claim: claim.verdict)
        by_verdict.pop("reproduced", None)
        gravest_first = dict.fromkeys(["refuted", "undecided", *by_verdict])
        return [claim for verdict in gravest_first for claim in by_verdict.get(verdict, [])]

    @property
    def tables(self) -> list[Table]:
        return [table for each in self.sections for table in (*each.tables, *each.appendix)]

    @property
    def has_long_table(self) -> bool:
        return any(table.is_long for table in self.tables)

    @property
    def is_one_table(self) -> bool:
        return len(self.tables) == 1

    @property
    def tally(self) -> str:
        counts = Counter(claim.verdict for claim in self.claims).most_common()
        return f"Of {len(self.claims)} claims: {', '.join(f'{n} {word}' for word, n in counts)}"

    @property
    def headline(self) -> Picture | None:
        """The figure that opens the page: a headline claim's, or a refuted one's, or the first."""
        drawn = [claim for claim in self.claims if claim.picture]
        drawn.sort(key=lambda claim: (not claim.is_headline, claim.verdict != "refuted"))
        return drawn[0].picture if drawn else None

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
    """Write STEM.html and STEM.md for each stem, with figures/ and tables/ beside them."""
    for number, claim in enumerate(page.claims, 1):
        claim.number = number
    write_pictures(page.sections, folder / "figures")
    _write_tables(page, folder / "tables")
    for section in page.sections:
        for name, text in section.files.items():
            write_text(folder / name, text)
    # The page allows no script but this one, by its digest.
    script = Path(__file__).with_name("tables.js").read_text("utf-8")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    for suffix in ("html", "md"):
        text = _template(suffix).render(page=page, script=script, script_digest=digest)
        for stem in stems:
            write_text(folder / f"{stem}.{suffix}", text)


def write_pictures(sections: list[Section], folder: Path) -> None:
    """Give each picture a name of its own, and write its files."""
    used: set[str] = set()
    for section in sections:
        for picture in section.pictures:
            picture.name = _file_stem(section, picture.name, used)
            for suffix, content in ((".png", picture.png), (".pdf", picture.pdf)):
                with atomic_file(folder / (picture.name + suffix)) as stream:
                    stream.write(content)


def _write_tables(page: Page, folder: Path) -> None:
    """Drop the empty tables, give each other one a name of its own, and write its files."""
    used = {"claims"}
    tables = [page.claims_table] if page.claims else []
    for section in page.sections:
        section.tables = [table for table in section.tables if table.rows]
        section.appendix = [table for table in section.appendix if table.rows]
        for table in [*section.tables, *section.appendix]:
            table.name = _file_stem(section, table.name, used)
            tables.append(table)
    for table in tables:
        write_text(folder / f"{table.name}.csv", table.csv())
        write_text(folder / f"{table.name}.md", table.markdown("../"))
        write_text(folder / f"{table.name}.tex", table.latex())


def _template(suffix: str) -> jinja2.Template:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=suffix == "html",
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    templates.filters["text"] = markdown_text
    templates.filters["base64"] = lambda data: base64.b64encode(data).decode()
    return templates.get_template(f"page.{suffix}.jinja")


def _file_stem(section: Section, name: str, used: set[str]) -> str:
    base = re.sub(r"[^a-z0-9_]+", "-", f"{section.name} {name}".lower()).strip("-")[:120] or "item"
    stem = base
    copy = 1
    while stem in used:
        copy += 1
        stem = f"{base}-{copy}"
    used.add(stem)
    return stem
