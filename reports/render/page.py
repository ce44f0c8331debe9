"""A page of findings, tables and figures, as self-contained HTML and as Markdown."""

import base64
import re
from dataclasses import dataclass, field, replace
from pathlib import Path

import jinja2

from ...datasets.folders import atomic_file, write_text
from .table import Table, markdown_text


@dataclass(frozen=True)
class Picture:
    name: str  # of its files
    caption: str
    png: bytes
    pdf: bytes


@dataclass
class Section:
    name: str
    title: str
    about: str = ""
    tables: list[Table] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    appendix: list[Table] = field(default_factory=list)  # shown after the figures


@dataclass
class Page:
    title: str
    subtitle: str
    summary: dict[str, list[tuple[str, str]]]  # by heading: a lead-in, and a sentence
    sections: list[Section]
    machines: list[tuple[str, str]] = field(default_factory=list)  # a host, and what it is


@dataclass(frozen=True)
class Report:
    page: Page
    outcome: str  # the word that decides the exit status


def write_page(page: Page, folder: Path, stem: str) -> None:
    """STEM.html and STEM.md, with figures/ and tables/ beside them."""
    table_names: set[str] = set()
    picture_names: set[str] = set()
    for section in page.sections:
        for tables in (section.tables, section.appendix):
            tables[:] = [
                replace(each, name=_file_stem(section, each.name, table_names))
                for each in tables
                if each.rows
            ]
            for each in tables:
                forms = {".csv": each.csv(), ".md": each.markdown(), ".tex": each.latex()}
                for suffix, text in forms.items():
                    write_text(folder / "tables" / (each.name + suffix), text)
        section.pictures = [
            replace(each, name=_file_stem(section, each.name, picture_names))
            for each in section.pictures
        ]
        for each in section.pictures:
            for suffix, content in ((".png", each.png), (".pdf", each.pdf)):
                with atomic_file(folder / "figures" / (each.name + suffix)) as stream:
                    stream.write(content)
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
        write_text(
            folder / f"{stem}.{suffix}",
            templates.get_template(f"page.{suffix}.jinja").render(page=page),
        )


def _file_stem(section: Section, name: str, used: set[str]) -> str:
    base = re.sub(r"[^a-z0-9_]+", "-", f"{section.name} {name}".lower()).strip("-")[:120] or "item"
    stem, copy = base, 1
    while stem in used:
        copy += 1
        stem = f"{base}-{copy}"
    used.add(stem)
    return stem
