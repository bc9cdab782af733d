"""Execute a notebook with papermill, in a kernel of this same Python."""

import logging
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode

from abalo.compendium.notebooks import load_notebook
from abalo.compendium.parameters import changed_values
from abalo.errors import InputError, RunError

# Libraries and figures make millions of objects, which the default collects far too often. And
# ipykernel does without its debugger, which is slow to load.
_LAUNCH = """import gc, sys
gc.set_threshold(100_000)
sys.modules["debugpy"] = None
from ipykernel.kernelapp import launch_new_instance
launch_new_instance()"""


def kernel_spec(folder: Path, progress: bool = False) -> KernelSpec:
    """A kernel of this Python, whatever the user has registered, that saves files in `folder`."""
    command = [sys.executable, "-P", "-c", _LAUNCH, "-f", "{connection_file}"]
    options = ["--IPKernelApp.capture_fd_output=False", "--log-level=CRITICAL"]
    # The user's folder stays off the import path, where a file of theirs could shadow a module.
    options += ["--InteractiveShellApp.ignore_cwd=True", "--HistoryManager.enabled=False"]
    variables = {"ABALO_RUN_FOLDER": str(folder)} | ({} if progress else {"TQDM_DISABLE": "1"})
    # The matrices are small, and the threads of linear algebra would only spin on a busy core.
    variables["OPENBLAS_NUM_THREADS"] = os.environ.get("OPENBLAS_NUM_THREADS", "1")
    return KernelSpec(argv=command + options, env=variables)


def _failure(
    name: str, notebook: NotebookNode, error: papermill.PapermillExecutionError
) -> Exception:
    before = [cell for cell in notebook.cells if cell.cell_type == "markdown" or cell.source]
    position = next(
        i for i, cell in enumerate(before) if cell.get("execution_count") == error.exec_count
    )
    lines = [
        line
        for c in before[:position]
        if c.cell_type == "markdown"
        for line in c.source.splitlines()
    ]
    heading = [line.lstrip("# ") for line in lines if line.startswith("#")][-1]
    where = f"{name}, cell {error.exec_count} under {heading!r}"
    if error.ename == InputError.__name__:
        return InputError(f"{error.evalue} ({where})")
    return RunError(f"{where} failed with {error.ename}: {' '.join(error.evalue.split())}")


def execute(
    name: str, given: Mapping[str, Any], folder: Path, progress: bool = False
) -> NotebookNode:
    """Run a notebook, saving it and its files in `folder`, and return it."""
    notebook = load_notebook(name)
    changed = changed_values(notebook, given)
    # papermill warns of parameters that its own, simpler, reading of the cell missed.
    logging.getLogger("papermill").setLevel(logging.ERROR)
    path = folder / f"{name}.ipynb"
    bar = {"desc": name, "unit": "cell", "leave": False, "miniters": 1}
    own = {"kernel_spec": kernel_spec(folder, progress)}
    try:
        return papermill.execute_notebook(
            notebook,
            str(path),
            changed,
            kernel_name="python3",
            kernel_manager_class=type("Manager", (AsyncKernelManager,), own),
            shutdown_kernel="immediate",
            progress_bar=progress and bar | {"mininterval": 0.1 if sys.stderr.isatty() else 3},
            request_save_on_cell_execute=False,
        )
    except papermill.PapermillExecutionError as error:
        raise _failure(name, nbformat.read(path, as_version=4), error) from None
    except DeadKernelError:
        raise RunError(f"{name}: the kernel died, perhaps for lack of memory") from None
