"""With other parameters, under papermill too, a chapter tells its own results and no others."""

import os
import re
import subprocess
import sys

import nbformat
import pytest

from abalo.compendium.layout import results
from abalo.compendium.notebooks import load_notebook, notebook_path

OTHER = {
    "scenarios": "site Faro, return_period_yr 975, map_return_period_yr 5000",
    "zonation": "site Faro, return_period_yr 975, inland_model akkar2014-repi, grid_step_deg 0.25",
    "amplification": "action_type 2, magnitudes 5.5,6.5, distances_km 20",
}
# The reruns that a page tells its reader to make, and where each leaves its notebook.
DOCUMENTED = {
    "displacement": ("README.md", "faro.ipynb"),
    "scaling": ("scaling", "runs/scaling/scaling.ipynb"),
}
# A decimal, or a whole number of several digits, with the word that follows it; or an earthquake.
RESULT = re.compile(r"(?<![\d.,])(?:\d+\.\d+|\d[\d,]+\d) (?:%|at \d+|[a-z]+)")


def papermill(name, folder, parameters):
    options = [word for pair in parameters.split(", ") for word in ("-p", *pair.split())]
    command = [sys.executable, "-m", "papermill", "--no-progress-bar", str(notebook_path(name))]
    command += ["out.ipynb", "--no-request-save-on-cell-execute", *options]
    quiet = os.environ | {"TQDM_DISABLE": "1"}  # a slow machine would show progress on stderr
    outcome = subprocess.run(command, cwd=folder, env=quiet, capture_output=True, text=True)
    return outcome, nbformat.read(folder / "out.ipynb", as_version=4)


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", ())]


def sentences(notebook):
    said = [output.get("data", {}).get("text/markdown") for output in outputs(notebook)]
    return [" ".join(text.replace("*", "").split()) for text in said if text]


@pytest.mark.parametrize("name", OTHER)
def test_none_of_the_books_results_is_left_in_a_rerun(name, tmp_path):
    outcome, rerun = papermill(name, tmp_path, OTHER[name])
    assert outcome.returncode == 0, outcome.stderr
    check_rerun(name, rerun)


@pytest.mark.parametrize("name", DOCUMENTED)
def test_nor_in_a_rerun_that_the_reader_is_told_to_make(name, examples):
    page, file = DOCUMENTED[name]
    check_rerun(name, nbformat.read(examples(page) / file, as_version=4))


def check_rerun(name, rerun):
    assert not [output for output in outputs(rerun) if output.get("name") == "stderr"]
    book, (answer,) = load_notebook(name), results(rerun, "answer")

    top, *later = sentences(rerun)
    ours, _, beside = top.partition("Changed:")
    assert top in later and "Verdicts are left out" in beside
    key = book.metadata.abalo.book.results
    assert key.keys() == answer["key"].keys() and key != answer["key"]
    assert all(f">{value}<" in beside for value in key.values())

    typed = [" ".join(c.source.split()) for c in rerun.cells if c.cell_type == "markdown"]
    text = " ".join([ours, *typed, *(each for each in later if each != top)])
    theirs = sentences(book)[0]
    stale = set(RESULT.findall(theirs)) - set(RESULT.findall(ours))
    assert stale and not stale & set(RESULT.findall(text))
    assert not results(rerun, "claim") and "## Claims" not in text


def test_papermill_ends_on_our_cause_for_a_bad_parameter(tmp_path):
    outcome, _ = papermill("amplification", tmp_path, "magnitude 6")
    assert (
        outcome.returncode
        and "did you mean 'magnitudes'" in outcome.stderr.strip().splitlines()[-1]
    )
