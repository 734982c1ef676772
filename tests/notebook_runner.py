"""Run the notebooks. As a script, store their outputs so that they can be read without a kernel."""

import re
import tempfile
from itertools import pairwise
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.output_widget import OutputWidget

NOTEBOOKS = sorted((Path(__file__).parent.parent / "notebooks").glob("*.ipynb"))
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
WIDGET_STATE = "application/vnd.jupyter.widget-state+json"


# For each exercise, a change that makes its solution wrong. Its check must then fail.
MISTAKES = {
    "1": [("65", "63"), ("2 * 81", "81"), (" + 120", "")],
    "2": [("> 5", "> 4"), ("range(j)", "range(2)"), ("c = 6 *", "c = 3 *")],
    "3": [
        ("if j * part", "if (j + 1) * part"),
        ("range(agents)", "range(agents - 1)"),
        ("K -= blocks[-1]", "K -= blocks[-1] * (j == 3)"),
    ],
    "4": [("skip=N - j", "skip=min(N - j, 1)"), (", (4, 4, 4)]", "]"), ("3 * 512", "4 * 512")],
    "5": [
        ("[3, 10]", "[3]"),
        ("{0, 1, 2}, {3}, {4, 5}", "{0, 3}, {1, 4}, {2, 5}"),
        ("2**9 - 1", "2**9"),
    ],
}


class ListeningOutputWidget(OutputWidget):
    """Collect what a slider draws, without sending it back to the kernel.

    nbclient sends it on the socket that awaits the cell's reply. It can then miss that reply, and
    waits for ever.
    """

    def sync_state(self):
        pass


def exercises(notebook):
    """List the check cell of each exercise, with the code of its folded solution."""
    return [
        (check, re.search(r"```python\n(.*)```.*</details>", solution.source, re.S)[1])
        for check, solution in pairwise(notebook.cells)
        if solution.source.startswith("<details>")
    ]


def is_graded_correct(cell):
    return "Correct." in "".join(output.get("text", "") for output in cell.outputs).splitlines()


def executed(path):
    """Run a notebook alone in an empty folder, and check that only its solutions pass."""
    notebook = nbformat.read(path, 4)
    length, found = len(notebook.cells), exercises(notebook)
    for (check, solution), mistake in zip(found, MISTAKES[path.name[0]], strict=True):
        for answer in solution, solution.replace(*mistake):
            notebook.cells.append(nbformat.v4.new_code_cell(f"{answer}\n{check.source}"))
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        client = NotebookClient(notebook, timeout=None, record_timing=False, coalesce_streams=True)
        client.shutdown_kernel = "immediate"
        client.widget_registry["@jupyter-widgets/output"]["OutputModel"] = ListeningOutputWidget
        client.execute(cwd=folder)
    assert not any(is_graded_correct(check) for check, _ in found), "a starter cell passes"
    assert list(map(is_graded_correct, notebook.cells[length:])) == [True, False] * len(found)
    del notebook.cells[length:]
    for check, _ in found:  # a reader who cannot run the lesson has not failed it
        check.outputs = []
    widgets = notebook.metadata.pop("widgets", {}).get(WIDGET_STATE, {}).get("state", {})
    notebook.metadata.language_info = {"name": "python"}

    def drawn_by(widget):
        state = widgets[widget.removeprefix("IPY_MODEL_")]["state"]
        children = [output for child in state.get("children", []) for output in drawn_by(child)]
        return [*map(nbformat.from_dict, state.get("outputs", [])), *children]

    def still(output):
        """Replace a slider, which needs a kernel, by what it drew. Remove progress bars."""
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
