"""The parameters of a notebook, as its author and papermill write them."""

import math

import nbformat
import pytest
from papermill.translators import PythonTranslator

from fishlib.errors import InputError
from fishlib.workspace.chapters import Notebook


@pytest.fixture
def with_cell(tmp_path):
    def notebook(tag, code):
        cell = nbformat.v4.new_code_cell(code, metadata={"tags": [tag]})
        nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "20_mine.ipynb")
        return Notebook(tmp_path / "20_mine.ipynb")

    return notebook


def test_what_papermill_injects_is_read_back(with_cell):
    values = {"most": math.inf, "range": [-math.inf, 1.5], "words": "float('inf')", "none": None}
    assert with_cell("injected-parameters", PythonTranslator.codify(values)).given == values


def test_an_injected_value_that_is_not_plain_is_named(with_cell):
    with pytest.raises(InputError, match=r"20_mine\.ipynb: each line of the cell injected"):
        _ = with_cell("injected-parameters", "most = max(1, 2)").given


@pytest.mark.parametrize(
    ("annotation", "may_be_none"),
    [(": float | None", True), (": Optional[float]", True), (": float", False), ("", False)],
)
def test_a_parameter_may_be_none_if_it_is_annotated_so(annotation, may_be_none, with_cell):
    notebook = with_cell("parameters", f"limit{annotation} = 0.2")
    assert notebook.parameters["limit"].may_be_none == may_be_none
