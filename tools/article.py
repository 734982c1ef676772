"""Compile the article to figures/report.pdf, and store a hash of its sources in the PDF."""

import hashlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

FIGURES = Path(__file__).parents[1] / "figures"


def sources_digest(folder: Path) -> str:
    text = "".join((folder / name).read_text("utf-8") for name in ("report.tex", "references.bib"))
    digest = hashlib.sha256(text.encode())
    for name in re.findall(r"\\includegraphics\[.*?\]\{(.*?)\}", text):
        digest.update((folder / name).read_bytes())
    return digest.hexdigest()


def compile_article(folder: Path) -> None:
    start = (
        rf"\pdfobjcompresslevel=0\pdfinfo{{/Sources ({sources_digest(folder)})}}\input{{report}}"
    )
    latex = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-jobname=report", start]
    undated = os.environ | {"SOURCE_DATE_EPOCH": "0"}  # the same sources then give the same bytes
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(folder, scratch, dirs_exist_ok=True)
        for command in latex, ["bibtex", "report"], latex, latex:
            done = subprocess.run(command, cwd=scratch, env=undated, capture_output=True)
            if done.returncode:
                sys.exit(done.stdout.decode(errors="replace")[-2000:])
        shutil.copy(Path(scratch, "report.pdf"), folder)


if __name__ == "__main__":
    if not shutil.which("pdflatex"):
        sys.exit("The article needs pdflatex and bibtex, with the package booktabs.")
    compile_article(Path(sys.argv[1]) if sys.argv[1:] else FIGURES)
