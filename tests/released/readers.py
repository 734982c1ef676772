"""Run each release's reader on generated files, and store those that any release read correctly.

`make reader-corpus` runs this. It needs the git history, which the tests do not.
"""

import json
import lzma
import os
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from pathlib import Path

RELEASES = "2d54083", "dbe32e9", "a0af4bc", "9e07028", "17f525f"
CORPUS = Path(__file__).with_name("sheets.json.xz")
ROOT = Path(__file__).parents[2]
GRADES = "right", "right with a warning", "refused", "wrong with a warning", "wrong in silence"


def outcome(text, path):
    """Read a text with the `counting` on the path. Return the result or None, and the messages."""
    from counting import read_instance

    path.unlink(missing_ok=True)  # a new file is faster to write
    path.write_text(text, encoding="utf-8")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            found = read_instance(path)
        except ValueError as refusal:
            return None, [str(refusal)]
    masks = [*(1 << task for task in range(len(found.tasks))), len(found.cost) - 1]
    return [round(float(found.cost[mask]), 2) for mask in masks], [str(w.message) for w in caught]


def grade(answer, found, said):
    if found is None:
        return "refused"
    if found == answer:
        return "right with a warning" if said else "right"
    return "wrong with a warning" if said else "wrong in silence"


def frozen():
    """Return the stored pairs of a file's text and its correct reading."""
    return json.loads(lzma.decompress(CORPUS.read_bytes()))


def _outcomes(commit, texts):
    with tempfile.TemporaryDirectory() as folder:
        if commit:
            archive = subprocess.check_output(["git", "archive", commit, "counting"], cwd=ROOT)
            subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        return json.loads(
            subprocess.check_output(
                [sys.executable, __file__, "--read"],
                input=json.dumps(texts).encode(),
                cwd=folder,
                env=os.environ | {"PYTHONPATH": folder if commit else str(ROOT)},
            )
        )


def main():
    sys.path.insert(0, str(ROOT / "tests"))
    from word_sheets import all_cases

    # Keep the cases of a keyword even after it is removed from the reader.
    answers = dict(frozen()) if CORPUS.exists() else {}
    answers |= dict(all_cases())
    outcomes = {commit: _outcomes(commit, list(answers)) for commit in (*RELEASES, None)}
    print("reader", *GRADES, sep=" | ")
    for commit, results in outcomes.items():
        grades = Counter(grade(a, *r) for a, r in zip(answers.values(), results, strict=True))
        print(commit or "today", *(grades[name] for name in GRADES), sep=" | ")

    rows = [
        (text, answer)
        for at, (text, answer) in enumerate(answers.items())
        if any(outcomes[commit][at][0] == answer for commit in RELEASES)
    ]
    CORPUS.write_bytes(lzma.compress(json.dumps(sorted(rows)).encode()))
    print(f"{len(rows)} of {len(answers)} sheets are frozen")


if __name__ == "__main__":
    if sys.argv[1:] == ["--read"]:
        print(json.dumps([outcome(text, Path("in.csv")) for text in json.load(sys.stdin)]))
    else:
        main()
