"""Run the notebooks. As a script, store their outputs in a form that reads without a kernel."""

import re
import shutil
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient

NOTEBOOKS = sorted((Path(__file__).parent.parent / "notebooks").glob("*.ipynb"))
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
WIDGET_STATE = "application/vnd.jupyter.widget-state+json"


# For each exercise, a change that makes its solution wrong. Its check must then fail.
MISTAKES = {
    "1": [("== 65", "== 63"), ("2 * 81", "81"), ("1 + 10 + 45 + 120", "1024")],
    "2": [("range(15,", "range(14,"), ("== 1", "== 2"), ("c = 6 *", "c = 3 *")],
    "3": [
        ("if j * part", "if (j + 1) * part"),
        ("best, list(best)", "best, [0] + [float('inf')] * (len(cost) - 1)"),
        ("K -= blocks[-1]", "K -= blocks[-1] * (j == 3)"),
    ],
    "4": [("skip=N - j", "skip=min(N - j, 1)"), (", (4, 4)]", "]"), ("3 * 512", "4 * 512")],
    "5": [("[3, 10]", "[3]"), ("assert not", "assert"), ("2**9 - 1", "2**9")],
}
MUST_FAIL = "with __import__('pytest').raises(AssertionError):\n    exec({!r})"


def solutions(notebook):
    """The code in each exercise's folded solution."""
    return [
        re.search(r"<details>.*```python\n(.*)```.*</details>", cell.source, re.S)[1]
        for cell in notebook.cells
        if cell.source.startswith("**Exercise")
    ]


def executed(path):
    """The solutions run too, after the last cell. Files go to a scratch folder."""
    notebook = nbformat.read(path, 4)
    length = len(notebook.cells)
    notebook.cells += map(nbformat.v4.new_code_cell, solutions(notebook))
    for code, mistake in zip(solutions(notebook), MISTAKES[path.name[0]], strict=True):
        notebook.cells.append(nbformat.v4.new_code_cell(MUST_FAIL.format(code.replace(*mistake))))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        shutil.copytree(path.parent.parent / "examples", Path(scratch, "examples"))
        (folder := Path(scratch, "notebooks")).mkdir()
        resources = {"metadata": {"path": folder}}
        NotebookClient(notebook, record_timing=False, resources=resources).execute()
    del notebook.cells[length:]
    widgets = notebook.metadata.pop("widgets", {}).get(WIDGET_STATE, {}).get("state", {})
    notebook.metadata.language_info = {"name": "python"}

    def drawn_by(widget):
        state = widgets[widget.removeprefix("IPY_MODEL_")]["state"]
        children = [output for child in state.get("children", []) for output in drawn_by(child)]
        return [*map(nbformat.from_dict, state.get("outputs", [])), *children]

    def still(output):
        """A dead slider shows as an error, so keep what it drew. Progress bars go too."""
        if view := output.get("data", {}).get(WIDGET_VIEW):
            return drawn_by(view["model_id"])
        return [] if output.get("name") == "stderr" or output.get("data") == {} else [output]

    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = [kept for output in cell.outputs for kept in still(output)]
            # Sliders catch exceptions, so the run itself does not fail on them.
            assert all(output.output_type != "error" for output in cell.outputs), cell.outputs
    return notebook


if __name__ == "__main__":
    for path in NOTEBOOKS:
        nbformat.write(executed(path), path)
