"""The article has the same contents in Markdown, HTML and LaTeX."""

import html
import re
import runpy
import shutil
from xml.etree import ElementTree

import pytest

from counting.report.exhibits.catalogue import EXHIBITS

SECTIONS = [
    "Abstract",
    "The problem",
    "The table, and how it differs",
    "The paper's claims",
    "Beyond the paper",
    "How it was checked",
    "Conclusion",
    "Appendix A: the schemes",
    "Appendix B: the files",
]


def test_each_form_has_the_same_sections_and_exhibits(reproduced):
    md, page, tex = (
        (reproduced / name).read_text("utf-8") for name in ("README.md", "index.html", "report.tex")
    )
    assert re.findall("^## (.*)", md, re.M) == [*SECTIONS, "References"]
    assert list(map(html.unescape, re.findall("<h2.*?>(.*)</h2>", page))) == [
        *SECTIONS,
        "References",
    ]
    assert re.findall(r"\\section\*?\{(.*)\}", tex) == SECTIONS
    exhibits = [(exhibit.kind, exhibit.name) for exhibit in EXHIBITS]
    for text in md, page:
        assert re.findall(r'id="(figure|table)-([\w-]+)"', text) == exhibits
    assert re.findall(r"\\label\{(...):(.*)\}", tex) == [
        (kind[:3], name) for kind, name in exhibits
    ]


def test_the_page_needs_nothing_else_and_links_every_file(reproduced):
    page = (reproduced / "index.html").read_text("utf-8")
    assert not re.search(r"<script|https?:|@import|url\(", page)
    targets = set(re.findall('(?:href|src)="([^"]*)"', page)) - {"data:,"}
    assert {t for t in targets if t[0] != "#"} == {path.name for path in reproduced.iterdir()}
    assert {t[1:] for t in targets if t[0] == "#"} <= set(re.findall('id="([^"]*)"', page))
    formulas = re.findall("<math.*?</math>", page)
    assert len(formulas) > 100 and "$" not in page
    for formula in formulas:
        assert not re.search(r"[\\&]", "".join(ElementTree.fromstring(formula).itertext())), formula


def test_a_scheme_has_one_name_for_readers(reproduced):
    for path in reproduced.iterdir():
        if path.suffix in (".md", ".html", ".svg", ".tex") and not path.name.startswith("numbers"):
            others = (
                "meet-in|meeting in|skip-small|small-block|empty split free,|uncounted|scheme [1-4]"
            )
            assert not re.search(others, path.read_text("utf-8"), re.I), path.name


@pytest.mark.parametrize("fixture", ["reproduced", "eight_agents"])
def test_the_article_compiles_with_nothing_overfull(fixture, request, latex, tmp_path):
    shutil.copytree(request.getfixturevalue(fixture), tmp_path, dirs_exist_ok=True)
    assert not latex(tmp_path / "report.tex", cites=True)


@pytest.mark.parametrize("options", ["10pt", "twocolumn"])
def test_each_float_can_be_pasted_into_a_paper(reproduced, latex, tmp_path, options):
    shutil.copytree(reproduced, tmp_path, dirs_exist_ok=True)
    article = (reproduced / "report.tex").read_text("utf-8")
    floats = [
        m[0] for m in re.finditer(r"\\begin\{((figure|table)\*?)\}.*?\\end\{\1\}", article, re.S)
    ]
    assert len(floats) == len(EXHIBITS) and not any(r"\ref" in text for text in floats)
    (tmp_path / "mine.tex").write_text(
        rf"\documentclass[{options}]{{article}}\usepackage{{booktabs,graphicx}}\begin{{document}}"
        + "\nText.\\clearpage\n".join(floats)
        + r"\nocite{*}\bibliographystyle{plain}\bibliography{references}\end{document}",
        "utf-8",
    )
    assert not latex(tmp_path / "mine.tex", cites=True)


def test_the_abstract_has_the_findings_and_the_text_discusses_each_exhibit(reproduced):
    text = (reproduced / "README.md").read_text("utf-8")
    abstract = text.split("## ")[1]
    for fact in "47316", "49297", "$n$ = 15", "4.799", "17.422", "1.033":
        assert fact in abstract
    assert all(f"](#{exhibit.kind}-{exhibit.name})" in text for exhibit in EXHIBITS)
    assert r"\&" not in text and " / " not in text


def test_the_table_of_runs_claims_only_what_was_run(quick, page):
    assert quick("--agents", 40, "--tasks", 40, "--scheme", "anchored")[0] == 0
    assert "| Schemes | Not run |" in page() and "runs of a solver" not in page()
    assert quick("--agents", 4, "--tasks", 6, 21, "--scheme", "anchored")[0] == 0
    assert "anchored, pinned, staircase | 6 | 21 |" in page()
    assert "proved sound" in page() and "not checked at" not in page()


def test_the_committed_pdf_is_made_from_the_committed_article(root):
    digest = runpy.run_path(str(root / "tools/article.py"))["sources_digest"](root / "figures")
    assert digest.encode() in (root / "figures/report.pdf").read_bytes(), "run make article"
