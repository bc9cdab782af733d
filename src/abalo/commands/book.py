"""`abalo book`: build the book."""

import os
from pathlib import Path
from typing import Annotated

import typer


def book(
    out: Annotated[Path, typer.Option(help="The book goes in this folder's html/.")] = Path(
        "_build"
    ),
    only: Annotated[
        str | None,
        typer.Option(help="Run only these notebooks, comma-separated, or none: for quick drafts."),
    ] = None,
) -> None:
    """Run every notebook and build the book."""
    # Every core has a notebook, so the threads of linear algebra would only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from abalo.compendium.book import build_book

    names = None if only is None else [name for name in only.split(",") if name != "none"]
    print(build_book(out, names))
