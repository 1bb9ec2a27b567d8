"""Exercises that answer back: `check` and `hint`."""

import html
import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from IPython.core.getipython import get_ipython
from IPython.display import display

from fishlib.checks import InputError, brief
from fishlib.compendium.teaching.answers import Answer, Exercise, all_stored

_NEAR_A_MISTAKE = 0.15  # the most, as a share, by which an answer may miss a known mistake
FOLD = {
    "text/html": '<style class="solution">'
    ".jp-Cell:has(.jp-InputPlaceholder):has(style.solution) .jp-Cell-outputWrapper"
    " { display: none }</style>"
}


def check(exercise: str, answer: Any) -> None:
    """Say whether an answer is right, and if it is not, what may have gone wrong.

    The answer is also recorded in the notebook, for `fishlib mark`.

    Parameters
    ----------
    exercise : str
        The chapter and the exercise, such as "1.2".
    answer : float or str
        One number or one name. `...` or None means that it is not answered yet.
    """
    print(_verdict(str(exercise), answer))


def hint(exercise: str) -> None:
    """Offer a hint for an exercise, such as "1.2", in a fold that opens on a click."""
    known = all_stored().get(str(exercise))
    display(folded(str(exercise), known["hint"] if known else _unknown(exercise)), raw=True)


def folded(exercise: str, words: str) -> dict[str, str]:
    summary = f"<summary>Hint for exercise {html.escape(exercise)}</summary>"
    fold = f"<details>{summary}<p>{html.escape(words)}</p></details>"
    return {"text/html": fold, "text/plain": f"Hint: {words}"}


def record(kind: str, exercise: str, value: Any, words: str) -> None:
    """Show the words, and keep the value in the metadata of that output."""
    if get_ipython():
        display({"text/plain": words}, metadata={kind: json.dumps([exercise, value])}, raw=True)


def fold_with_the_code() -> None:
    """In JupyterLab, hide what this cell shows for as long as its code is folded.

    A cell's metadata can fold its output too, but JupyterLab opens that whenever the cell runs.
    """
    if get_ipython():
        display(FOLD, raw=True)


def written(answer: Answer) -> str:
    return brief(answer) if isinstance(answer, str) else f"{answer:z.4g}"


def _unknown(exercise: str) -> str:
    """A message and not an error, since a new exercise runs once before its answer is stored."""
    return f'No answer is stored for {brief(exercise)}. Name an exercise like this: "1.2".'


def _verdict(number: str, given: Any) -> str:
    if given is ... or given is None:
        return "Not answered yet. Put your result in place of the three dots."
    try:
        answer = as_answer(given)
    except InputError as error:
        return f"Not checked: {error}."
    if not (exercise := all_stored().get(number)):
        return _unknown(number)
    record("answer", number, answer, f"Your answer to {number} is {written(answer)}.")
    if exercise["answer"] is None:
        return "Recorded. Save this notebook with its outputs, and hand it in."
    if isinstance(answer, str) != isinstance(exercise["answer"], str):
        wanted = "a name, in quotes" if isinstance(exercise["answer"], str) else "a number"
        return f"Not checked: the answer is {wanted}."
    if is_right(exercise, answer):
        return "Right."
    return f"Wrong. {_likely_mistake(exercise, answer)}"


def is_right(exercise: Exercise, answer: Answer) -> bool:
    return _distance(answer, exercise["answer"]) <= exercise["within"]


def _distance(a: Answer, b: Answer | None) -> float:
    if isinstance(a, str) or isinstance(b, str | None):
        return 0 if str(a).casefold() == str(b).casefold() else math.inf
    return abs(a - b)


def _likely_mistake(exercise: Exercise, answer: Answer) -> str:
    right, mistakes = exercise["answer"], exercise["mistakes"]
    if isinstance(right, float):
        if answer in [float(f"{right:.{digits}g}") for digits in (2, 3)]:
            return "If you rounded your result, give it with all its digits."
        mistakes = mistakes | {
            "It is 100 times too large. See which unit is wanted.": 100 * right,
            "It is 100 times too small. See which unit is wanted.": right / 100,
            "Its sign is wrong.": -right,
        }
    for words, wrong in sorted(mistakes.items(), key=lambda each: _distance(answer, each[1])):
        room = 0.0
        if not isinstance(wrong, str) and isinstance(right, float) and right:
            room = abs(wrong) * min(exercise["within"] / abs(right), _NEAR_A_MISTAKE)
        if _distance(answer, wrong) <= room:
            return f"A guess at the cause: {words}"
    return "Try the hint. If you reused a name of the chapter's, rename yours and choose Run All."


def as_answer(given: Any) -> Answer:
    """One number or name, from whatever array or table holds it."""
    if isinstance(given, Mapping):  # such as a whole Dataset
        raise InputError("the answer is a number or a name; pick one variable of this result")
    size = len(given) if isinstance(given, list | tuple) and len(given) != 1 else np.size(given)
    if size != 1:
        raise InputError(f"the answer is one value, and this has {size}")
    value = given if isinstance(given, str) else np.asarray(given).item()
    try:
        return float(value)
    except (TypeError, ValueError):
        if isinstance(value, str):
            return value.strip()
        raise InputError(f"the answer is a number or a name, and this is {brief(given)}") from None
