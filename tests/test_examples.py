import ast
import json
from pathlib import Path

import plotly.graph_objects as go
import pytest

NOTEBOOK = json.loads(
    (Path(__file__).parent.parent / "examples" / "papers.ipynb").read_text(encoding="utf-8")
)
CELLS = [cell for cell in NOTEBOOK["cells"] if cell["cell_type"] == "code"]


def shown_by_cells():
    """As Jupyter does, take the value of a cell's last line."""
    names = {}
    for cell in CELLS:
        tree = ast.parse("".join(cell["source"]))
        last = tree.body.pop().value if isinstance(tree.body[-1], ast.Expr) else None
        exec(compile(tree, cell["id"], "exec"), names)
        if last:
            yield eval(compile(ast.Expression(last), cell["id"], "eval"), names)


def test_the_notebook_stores_no_output():
    assert [(cell["outputs"], cell["execution_count"]) for cell in CELLS] == [([], None)] * 5


@pytest.mark.slow
def test_the_notebook_draws_a_figure_of_each_paper():
    figures = list(shown_by_cells())
    assert [type(figure) for figure in figures] == [go.Figure] * 4
    for figure in figures:
        assert len(figure.data) >= 2
        assert all(len(trace.y) >= 8 and all(y >= 0 for y in trace.y) for trace in figure.data)
