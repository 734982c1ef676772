"""Build the manual as a site in build/manual. Any warning, such as a broken link, fails it.

The pages are copied to a scratch folder in the repository's own layout, so that the same links
work in both. docs/site/ adds only Sphinx's settings, the order of the pages and the API reference.
"""

import re
import shutil
import sys
import tempfile
from pathlib import Path

from sphinx.cmd.build import build_main

ROOT = Path(__file__).parents[1]
SITE, OUT = ROOT / "docs/site", ROOT / "build/manual"
FOLDERS = "docs", "examples", "figures", "notebooks"
FILES = "CONTRIBUTING.md", "LICENSE", "counting/paper/runs.csv"


def copy_pages(source: Path) -> None:
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns(".*", "site"))
    for file in FILES:
        (source / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / file, source / file)
    shutil.copy(SITE / "reference.rst", source)
    front = [ROOT / "README.md", SITE / "contents.md"]
    (source / "index.md").write_text("\n".join(p.read_text("utf-8") for p in front), "utf-8")
    for page in source.rglob("*.md"):
        text = with_sphinx_anchors(page.read_text("utf-8"))
        if not re.search("^# ", text, re.M):  # a bare table, which only links lead to
            text = f"---\norphan: true\n---\n# The file {page.name}\n\n{text}"
        page.write_text(text, "utf-8")


def with_sphinx_anchors(text: str) -> str:
    """Sphinx does not see anchors written in HTML, and its own are found from any page."""
    text = re.sub(r'^(- )?<a id="([\w-]+)"></a>', r"(\2)=\n", text, flags=re.M)
    return re.sub(r"\]\([\w./]+\.md(#(?:figure|table)-)", r"](\1", text)


if __name__ == "__main__":
    shutil.rmtree(OUT, ignore_errors=True)
    with tempfile.TemporaryDirectory() as scratch:
        copy_pages(source := Path(scratch, "source"))
        options = [
            "--quiet",
            "--fail-on-warning",
            "--doctree-dir",
            scratch,
            "--conf-dir",
            str(SITE),
        ]
        if status := build_main([*options, str(source), str(OUT)]):
            sys.exit(status)
    print(f"Open {OUT.relative_to(ROOT) / 'index.html'}")
