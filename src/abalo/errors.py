"""The errors and the warning that abalo raises."""

import difflib
import warnings
from collections.abc import Iterable
from typing import Any

from abalo.messages import text


class InputError(ValueError):
    """Input that cannot be used. The message is one line: where, the cause and the fix."""

    def _render_traceback_(self) -> list[str]:
        """What a notebook shows in place of a traceback."""
        return [f"InputError: {self}"]


class RunError(RuntimeError):
    """A notebook or the book failed for a reason other than bad input."""


class AbaloWarning(UserWarning):
    """A result was computed, but on an assumption or outside a range that the user should know."""

    def __str__(self) -> str:
        """Plain text, which any tool can pass between processes. `args` keeps the template."""
        return str.__str__(super().__str__())


def warn(message: str, /, **values: Any) -> None:
    """Give an `AbaloWarning`. With `values`, `message` is a template, and can be translated."""
    warnings.warn(AbaloWarning(text(message, **values) if values else message), stacklevel=3)


def check_range(name: str, value: float, low: float, high: float, kind: str = "a number") -> None:
    """Refuse a value outside a range, ends included, or one that is not a number.

    >>> check_range("split_km", 0, 1, 1000, "kilometres")
    Traceback (most recent call last):
    abalo.errors.InputError: split_km is 0; give kilometres from 1 to 1000
    """
    if not low <= value <= high:
        raise InputError(f"{name} is {value:g}; give {kind} from {low:g} to {high:g}")


def check_seed(seed: int) -> None:
    """Refuse a seed that NumPy would."""
    if seed < 0:
        raise InputError(f"seed is {seed}; give a whole number from 0 up")


def unknown_name(kind: str, name: object, known: Iterable[str]) -> InputError:
    """Return the error for a name that is not among `known`, with the nearest one suggested.

    >>> str(unknown_name("model", "akar", ["akkar", "sadigh"]))
    "unknown model 'akar'; did you mean 'akkar'? Choose from: akkar, sadigh"
    """
    names = list(known)
    nearest = difflib.get_close_matches(str(name), names, n=1)
    hint = f"; did you mean {nearest[0]!r}?" if nearest else "."
    return InputError(f"unknown {kind} {name!r}{hint} Choose from: {', '.join(names)}")
