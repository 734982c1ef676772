"""Build the manual as a site in build/manual. Any warning, such as a broken link, is an error.

The pages are copied to a scratch folder in the repository's own layout, so that the same links
work in both. docs/site/ adds only Sphinx's settings, the order of the pages and the API reference.
"""

import base64
import json
import re
import shutil
import sys
import tempfile
from pathlib import Path

from PIL import Image
from sphinx.cmd.build import build_main

import counting

ROOT = Path(__file__).parents[1]
SITE, OUT = ROOT / "docs/site", ROOT / "build/manual"
FOLDERS = "docs", "examples", "figures", "notebooks"
NOT_PAGES = shutil.ignore_patterns(".*", "site", "figures-*")  # a lesson writes figures-*
FILES = (
    "CHANGELOG.md",
    "CONTRIBUTING.md",
    "LICENSE",
    "counting/counts/paper_formulas.py",
    "counting/paper/runs.csv",
    "counting/solver/reference.py",
)
# These are also published unchanged, so that lessons can be downloaded and index.html is complete.
PUBLISHED_FOLDERS = "figures", "notebooks"
# On these pages, a name such as `count` means the command and not the function.
COMMAND_PAGES = "command-line.md", "files.md"


def copy_pages(source: Path) -> None:
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, source / folder, ignore=NOT_PAGES)
    for file in FILES:
        (source / file).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / file, source / file)
    shutil.copy(SITE / "reference.rst", source)
    front = [ROOT / "README.md", SITE / "contents.md"]
    (source / "index.md").write_text("\n".join(p.read_text("utf-8") for p in front), "utf-8")
    for page in source.rglob("*.md"):
        text = with_sphinx_anchors(page.read_text("utf-8"))
        # Sphinx would offer index.html as a download, without the figures next to it.
        text = re.sub(r"\[([^]]+)\]\(index\.html\)", r'<a href="index.html">\1</a>', text)
        # It would take this link for one to the page itself.
        text = text.replace("[README.md](README.md)", '<a href="README.md">README.md</a>')
        if page.parent.name == "docs" and page.name not in COMMAND_PAGES:
            text = with_api_links(text)
        if not re.search("^# ", text, re.M):  # a page with only a table, which is not in the menu
            text = f"---\norphan: true\n---\n# The file {page.name}\n\n{text}"
        page.write_text(text, "utf-8")
    for lesson in source.glob("notebooks/*.ipynb"):
        add_download_link(lesson)


def with_sphinx_anchors(text: str) -> str:
    """Convert HTML anchors to Sphinx targets, which can be linked from any page."""
    text = re.sub(r'^(- )?<a id="([\w-]+)"></a>', r"(\2)=\n", text, flags=re.M)
    return re.sub(r"\]\([\w./]+\.md(#(?:figure|table)-)", r"](\1", text)


def with_api_links(text: str) -> str:
    """Link each public name to its entry in the API reference, unless it is in another link."""
    names = "|".join(name for name in vars(counting)["__all__"] if name not in ("n", "N"))
    return re.sub(rf"(?<![\[`])`({names})`(?![\]`])", r"{py:obj}`~counting.\1`", text)


def add_download_link(lesson: Path) -> None:
    notebook = json.loads(lesson.read_text("utf-8"))
    link = f'<a href="{lesson.name}" download>Download this notebook</a>'
    notebook["cells"][0]["source"].insert(1, f"\n{link}\n")  # after the title
    lesson.write_text(json.dumps(notebook), "utf-8")


def finish_page(page: Path) -> None:
    """Change what Sphinx has no setting for."""

    def sized_and_linked(tag: re.Match[str]) -> str:
        """Reserve an image's room, so that links land on it, and let a click enlarge it."""
        given = re.search(r' width="(\d+)"', tag[0])
        with Image.open(page.parent / tag[1]) as image:
            width = int(given[1]) if given else image.width
            size = f'width="{width}" height="{width * image.height // image.width}"'
        sized = re.sub(r' (width|height)="\d+"', "", tag[0]).replace("<img ", f"<img {size} ")
        return f'<a href="{tag[1]}">{sized}</a>'

    def embedded(link: re.Match[str]) -> str:
        """Embed a lesson in its link, since a browser downloads no file from the disk."""
        data = base64.b64encode((ROOT / "notebooks" / link[1]).read_bytes()).decode()
        return f'href="data:application/x-ipynb+json;base64,{data}" download="{link[1]}"'

    text = re.sub(r'<img [^>]*?src="([^"]+\.png)"[^>]*>', sized_and_linked, page.read_text("utf-8"))
    page.write_text(re.sub(r'href="([^"/]+\.ipynb)" download', embedded, text), "utf-8")


def build(out: Path) -> int:
    """Build the site in `out`, and return Sphinx's exit status."""
    with tempfile.TemporaryDirectory() as scratch:
        copy_pages(source := Path(scratch, "source"))
        options = ["--quiet", "--fail-on-warning", "--doctree-dir", scratch]
        status: int = build_main([*options, "--conf-dir", str(SITE), str(source), str(out)])
    for page in out.rglob("*.html"):
        finish_page(page)
    for folder in PUBLISHED_FOLDERS:
        shutil.copytree(ROOT / folder, out / folder, ignore=NOT_PAGES, dirs_exist_ok=True)
    return status


if __name__ == "__main__":
    shutil.rmtree(OUT, ignore_errors=True)
    if status := build(OUT):
        sys.exit(status)
    print(f"Open {OUT.relative_to(ROOT) / 'index.html'}")
