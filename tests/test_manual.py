"""The manual's examples and the notebooks, run as a reader would run them."""

import code
import doctest
import inspect
import re
import shlex
from fractions import Fraction
from pathlib import Path

import nbformat
import pytest
from notebook_runner import NOTEBOOKS, executed

import counting
from counting.report.study import Study, opening_table
from counting.support import limits

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parent.parent
PAGES = [*sorted(ROOT.glob("[CR]*.md")), *sorted((ROOT / "docs").glob("*.md"))]


def skip_a_search_without_its_library(text):
    if re.search(r"\bsearch\(\d", text):
        pytest.importorskip("ortools")


def assert_can_be_pasted(text):
    """Compile the examples as Python's prompt does, where a block must end with a blank line."""
    console = code.InteractiveConsole()
    console.runcode, console.showsyntaxerror = id, lambda *_, **__: pytest.fail(line)
    for line in re.findall(r"^ *(?:>>>|\.\.\.)(?: (.*))?$", text, re.M):
        is_open = console.push(line)
    assert ">>>" not in text or not is_open


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_and_links(page, cli, tmp_path, monkeypatch):
    text = page.read_text("utf-8")
    skip_a_search_without_its_library(text)
    monkeypatch.chdir(tmp_path)
    assert_can_be_pasted(text)
    assert "```python" not in text, "write examples as pycon, so that they are run"
    assert not doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed

    for block in re.findall(r"^```sh\n(.*?)^```", text, re.M | re.S):
        assert "#" not in block, "zsh takes a pasted comment for arguments"

    monkeypatch.chdir(ROOT)
    for command, output in re.findall(r"^\$ counting (.*)\n((?:(?!\$ |```).*\n)*)", text, re.M):
        status, out, err = cli(*shlex.split(command))
        assert (status, err + out) == (0, output)
    for target in re.findall(r"\]\(([\w./-]+)[)#]", text):
        assert (page.parent / target).exists(), target


def test_the_readmes_table_and_example_are_the_real_ones():
    text = (ROOT / "README.md").read_text("utf-8")
    example = re.search(
        r"```py\n(.*?)```", (ROOT / "docs/add-a-scheme.md").read_text("utf-8"), re.S
    )
    assert example[1] in (ROOT / "examples/own_scheme.py").read_text()
    for agents, percent in (5, "3.4"), (4, "6"):
        excess = (
            100 * Fraction(counting.count("staircase", 30, agents), counting.lower_bound(30)) - 100
        )
        assert f"within {percent}%" in text and 0 <= Fraction(percent) - excess < Fraction(1, 10)
    assert (
        f"{float(counting.gain(30, 5, 'staircase') / counting.gain(30, 5, 'anchored')):.3f} times"
        in text
    )
    printed = opening_table(Study.of(5, None, 0)).render("text").split("\n\n")[1]
    assert printed in text and "\n250 " in printed


def test_the_schemes_that_the_manual_calls_refused_are():
    text = (ROOT / "docs/add-a-scheme.md").read_text("utf-8")
    examples = re.findall(r"\| `(\[Step.*\])` \|", text)
    assert len(examples) == 4
    for example in examples:
        steps = eval(example, {"Step": counting.Step})
        with pytest.raises(ValueError):
            counting.count(counting.Scheme("refused", lambda _, steps=steps: steps), 5, 3)


# For each limit, the start of its row on the page and how the row writes it.
LIMITS = {
    "MAX_LIST_LENGTH": ("Values of n", "{:,}"),
    "MAX_COUNT_WORK": ("`count`", "≤ {power}"),
    "MAX_RULE_WORK": ("Schemes with", "≤ {power}"),
    "MAX_RULE_BRANCHES": ("A linear", "{} branches"),
    "MAX_RULE_PERIOD": ("A linear", "period of {}"),
    "MAX_PROOF_AGENTS": ("`check` for", "{} agents"),
    "MAX_PROOF_RESOURCES": ("`check` for", "{power} of"),
    "MAX_MISSED_TASKS": ("`check` for", "{power} tasks"),
    "MAX_SUM_TERMS": ("Substituting", "{:,} tasks"),
    "MAX_TRINOMIAL_ORDER": ("Substituting", "{:,} for"),
    "MAX_BREAKDOWN_WORK": ("`breakdown`", "≤ {power}"),
    "MAX_BOUND_TASKS": ("`lower_bound`", "{power} tasks"),
    "MAX_FORMULA_AGENTS": ("`formula`", "{} agents"),
    "MAX_ESTIMATE_TASKS": ("`estimate`", "{power} tasks"),
    "MAX_ESTIMATE_DIGITS": ("`estimate`", "{} digits"),
    "MAX_SERIES_TERMS": ("`formula`", "{} terms"),
    "FEWEST_FIT_SIZES": ("`guess_formula`", "{} sizes"),
    "MAX_GUESS_TASKS": ("`guess_formula`", "{:,} tasks"),
    "MAX_PATTERNS": ("`check` |", "{:,} [block-size patterns]"),
    "MAX_PATTERNS_WITH_STARTS": ("`check` of", "{:,} patterns"),
    "MAX_SEARCH_TASKS": ("`search`", "{} tasks"),
    "MAX_SEARCH_AGENTS": ("`search`", "to {} agents"),
    "MAX_SEARCH_SECONDS": ("`search`", "{power} seconds"),
    "MAX_RUN_TASKS": ("`solve`", "{} tasks"),
    "MAX_LAYERS_TASKS": ("`layers`", "{} tasks"),
    "MAX_THRESHOLD_SOLVE_TASKS": ("`threshold_solve`", "{} tasks;"),
    "MAX_THRESHOLD_COUNT_TASKS": ("`threshold_solve`", "; {:,} tasks"),
    "MAX_FILE_MEGABYTES": ("Input files", "{} MB;"),
    "MAX_COST_FILE_MEGABYTES": ("Input files", "; {} MB"),
    "MAX_TRACE_TASKS": ("`trace`", "{} tasks"),
    "MAX_TRACE_GATES": ("`trace`", "Beyond {:,}"),
    "MAX_PROOF_PARTITIONS": ("A proof", "{:,} partitions"),
    "MAX_PROOF_WORK": ("A proof", "≤ {power}"),
    "MAX_STUDY_TASKS": ("`reproduce`", "{:,} tasks"),
    "MAX_STUDY_ROWS": ("`reproduce`", "{} rows"),
    "MAX_ADDED_SCHEMES": ("`reproduce`", "{} added"),
    "MAX_SCHEME_NAME": ("`reproduce`", "{} characters"),
    "MAX_SPLITS_PLOT_TASKS": ("`plot_splits`", "{} tasks and"),
    "MAX_SPLITS_PLOT_AGENTS": ("`plot_splits`", "{} agents"),
    "MAX_METHODS_PLOT_TASKS": ("`plot_splits`", "; {} tasks"),
}


@pytest.mark.parametrize("name", [name for name in vars(limits) if re.match("MAX|FEWEST", name)])
def test_the_page_of_limits_has_each_limit(name):
    (start, form), value = LIMITS[name], getattr(limits, name)
    digits = str(value).rstrip("0")
    exponent = str(len(str(value)) - len(digits)).translate(
        str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
    )
    power = f"{digits} × 10{exponent}".removeprefix("1 × ")
    lines = (ROOT / "docs/limits.md").read_text("utf-8").splitlines()
    (row,) = (line for line in lines if line.startswith(f"| {start}"))
    assert " " + form.format(value, power=power).lstrip("; ") in row


def test_every_public_name_exists_and_is_documented():
    manual = (ROOT / "docs/python.md").read_text("utf-8")
    for name in counting.__all__:
        assert getattr(counting, name) is not None
        assert re.search(rf"`(counting\.)?{name}[`(]", manual), name


DOCUMENTED = [getattr(counting, name) for name in counting.__all__ if name not in ("n", "N")]


@pytest.mark.parametrize("public", [*DOCUMENTED, counting.Scheme.named], ids=lambda p: p.__name__)
@pytest.mark.usefixtures("no_figures")
def test_help_has_every_argument_and_an_example_that_works(public, tmp_path, monkeypatch):
    text = inspect.getdoc(public)
    skip_a_search_without_its_library(text)
    is_sympy_function = public in (
        counting.central_trinomial,
        counting.indicator,
    )  # with sympy's *args
    for argument in [] if is_sympy_function else inspect.signature(public).parameters:
        assert re.search(rf"^    {argument}: ", text, re.M), argument
    assert inspect.isclass(public) or ("\nReturns:\n" in text and "\nRaises:\n" in text)

    monkeypatch.chdir(tmp_path)
    assert_can_be_pasted(text)
    example = doctest.DocTestParser().get_doctest(text, {}, public.__name__, None, 0)
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried and not failed


def test_citations_carry_the_current_version():
    assert f"\nversion: {counting.__version__}\n" in (ROOT / "CITATION.cff").read_text()
    assert f"version {counting.__version__}}}" in (ROOT / "README.md").read_text("utf-8")


def shown(notebook):
    """List each code cell's output, with a placeholder for pictures, which vary by platform."""
    return [
        "".join(
            "<picture>" if "image/png" in data else output.get("text") or data["text/plain"]
            for output in cell.outputs
            for data in [output.get("data", {})]
        )
        for cell in notebook.cells
        if cell.cell_type == "code"
    ]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_notebooks_run_and_show_what_is_committed(path):
    skip_a_search_without_its_library(path.read_text("utf-8"))
    notebook = nbformat.read(path, 4)
    committed = shown(notebook)
    assert shown(executed(path)) == committed, "run make refresh-notebooks"
    code_cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    has_alt_text = ["mystnb" in cell.metadata for cell in code_cells]
    assert any(has_alt_text) and has_alt_text == ["<picture>" in cell for cell in committed]
