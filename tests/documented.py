"""Run the commands and the Python examples of a page, once however many tests read them."""

import io
import re
import shlex
import shutil
import subprocess
import sys
import warnings
from contextlib import chdir, redirect_stderr, redirect_stdout
from unittest import mock

from abalo import AbaloWarning
from abalo.cli import main
from abalo.compendium.notebooks import load_notebook, notebook_names
from abalo.datasets import ROOT

BLOCK = re.compile(r"^```(bash|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = {path.name: path.read_text() for path in [ROOT / "README.md", *ROOT.glob("book/*.md")]}
for name in notebook_names():
    prose = (cell.source for cell in load_notebook(name).cells if cell.cell_type == "markdown")
    PAGES[name] = "\n".join(prose)


def run_line(line):
    program, *arguments = shlex.split(line, comments=True) or ["#"]
    assert program in ("abalo", "papermill", "make", "source", "#"), f"cannot test {line!r}"
    if program == "abalo":
        with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
            status = main(arguments)
        assert status == 0 and out.getvalue(), f"{line}\n{err.getvalue()}"
    elif program == "papermill":
        command = [sys.executable, "-m", "papermill", ROOT / arguments[0], *arguments[1:]]
        # A slow machine would show progress on the notebook's stderr.
        with mock.patch.dict("os.environ", TQDM_DISABLE="1"):
            subprocess.run(command, check=True)
    elif program == "make":
        assert f"\n{arguments[0]}:" in (ROOT / "Makefile").read_text()


def run_examples(name, folder):
    """Return the folder, with what they wrote in it."""
    for place in (folder, folder / "book/examples"):
        shutil.copytree(ROOT / "book/examples", place, dirs_exist_ok=True)
    namespace = {}
    with chdir(folder), warnings.catch_warnings(action="ignore", category=AbaloWarning):
        for language, block in BLOCK.findall(PAGES[name]):
            if language == "python":
                exec(block, namespace)
            else:
                for line in block.replace("\\\n", " ").splitlines():
                    run_line(line)
    return folder
