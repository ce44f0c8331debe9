"""Sphinx's settings for the manual, and the directive that lists the commands."""

import importlib.metadata
import re
import subprocess
import sys

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective

from chordalbench import algorithms, datasets, experiments
from chordalbench.cli.main import COMMANDS

project = "chordalbench"
release = importlib.metadata.version(project)
extensions = ["myst_parser", "sphinx.ext.autodoc"]
myst_heading_anchors = 3
default_role = "literal"
highlight_language = "text"
autodoc_default_options = {"members": True, "undoc-members": True}
autodoc_member_order = "groupwise"
autodoc_typehints = "none"
add_module_names = False
toc_object_entries_show_parents = "hide"
html_theme = "furo"
html_title = f"{project} {release}"
html_static_path, html_css_files = ["static"], ["manual.css"]
html_show_copyright = False


class Commands(SphinxDirective):
    def run(self) -> list[nodes.Node]:
        sections: list[nodes.Node] = [_help()]
        for name in COMMANDS:
            sections.append(nodes.section("", nodes.title(text=name), _help(name), ids=[name]))
        return sections


def _help(*command: str) -> nodes.literal_block:
    arguments = [sys.executable, "-m", "chordalbench.cli", *command, "--help"]
    return nodes.literal_block(text=subprocess.check_output(arguments, text=True))


def _link_readme_to_index(_: Sphinx, __: str, source: list[str]) -> None:
    """The site shows the README as its first page."""
    source[0] = re.sub(r"\]\(\.\./README\.md", "](index.md", source[0])


def _require_every_public_name(_: Sphinx, environment: BuildEnvironment) -> None:
    documented = environment.domains["py"].objects
    for package in (algorithms, datasets, experiments):
        for name in package.__all__:
            if f"{package.__name__}.{name}" not in documented:
                logging.getLogger(__name__).warning("The reference lacks %s.", name)


def setup(sphinx: Sphinx) -> None:
    sphinx.add_directive("commands", Commands)
    sphinx.connect("source-read", _link_readme_to_index)
    sphinx.connect("env-check-consistency", _require_every_public_name)
