"""Builds the manual in the folder named. As a Sphinx extension, it adapts the pages to a site."""

import re
import sys
import tempfile
from pathlib import Path

from docutils import nodes
from math_core import LatexToMathML
from sphinx.application import Sphinx
from sphinx.cmd.build import build_main
from sphinx.util.typing import ExtensionMetadata
from sphinx.writers.html5 import HTML5Translator

from project.pages import DOCS, contents

OUTWARD_LINK = re.compile(r"(?<!!)\[([^\]]+)\]\((\.\./[^)#]+)(?:#[^)]*)?\)")


def add_navigation(app: Sphinx, name: str, source: list[str]) -> None:
    """Gives the first page a hidden table of contents for each part of SUMMARY.md."""
    if name == app.config.root_doc:
        for caption, pages in contents().items():
            entries = [page.relative_to(app.srcdir) for page in pages if page.stem != name]
            options = [":hidden:", f":caption: {caption}"] if caption else [":hidden:"]
            source[0] += "\n".join(["", "```{toctree}", *options, "", *map(str, entries), "```\n"])


def settle_outward_links(app: Sphinx, name: str, source: list[str]) -> None:
    """Sphinx copies a linked file from outside docs/ into the site, but not a folder."""

    def settled(link: re.Match[str]) -> str:
        text, path = link.groups()
        target = (Path(app.srcdir, name).parent / path).resolve()
        if target.is_relative_to(app.srcdir):
            return link[0]
        if target.is_dir():
            return f"{text} (`{target.relative_to(app.srcdir.parent)}` in the source)"
        return f"[{text}](path:{path})"

    source[0] = OUTWARD_LINK.sub(settled, source[0])


def set_formula(writer: HTML5Translator, node: nodes.math | nodes.math_block) -> None:
    """Writes MathML, which a browser sets with no script and no download."""
    is_block = isinstance(node, nodes.math_block)
    mathml = LatexToMathML().convert_with_local_state(node.astext(), displaystyle=is_block)
    writer.body.append(f'<div class="formula">{mathml}</div>' if is_block else mathml)
    raise nodes.SkipNode


def setup(app: Sphinx) -> ExtensionMetadata:
    app.connect("source-read", add_navigation)
    app.connect("source-read", settle_outward_links)
    app.add_html_math_renderer("mathml", (set_formula, None), (set_formula, None))
    return {"parallel_read_safe": True}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as cache:
        options = ["--quiet", "--fail-on-warning", "--doctree-dir", cache]
        sys.exit(build_main([*options, str(DOCS), sys.argv[1]]))
