"""Formula and exact chain along a path of settings, for the panels that draw both."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from waitfront import lps
from waitfront.figures import charts
from waitfront.figures.charts import Trace
from waitfront.models.lps.params import LpsParams
from waitfront.results import Result

from .two_ways import if_covered


@dataclass(frozen=True)
class Curves:
    """Per method, the answer at each place on the x axis where it has one."""

    formula: dict[float, Result]
    exact: dict[float, Result]
    gaps: list[str]

    def traces(self, metric: str, per_x: bool = False) -> list[Trace]:
        """A metric's lines; with `per_x`, divided by x."""
        return [
            charts.line(
                name,
                list(found),
                [each[metric] / (x if per_x else 1) for x, each in found.items()],
                colour,
                dash,
            )
            for name, found, colour, dash in (
                ("Exact", self.exact, charts.EXACT, "solid"),
                ("Formula", self.formula, charts.FORMULA, "dash"),
            )
            if found
        ]


def along(path: Sequence[tuple[float, LpsParams]], with_exact: bool = True) -> Curves:
    """Each method follows the path until it meets a setting that it does not cover."""
    curves = Curves({}, {}, [])
    for method, found in ((lps.formula, curves.formula), (lps.exact, curves.exact))[: 1 + with_exact]:
        for x, params in path:
            result = if_covered(partial(method, params), curves.gaps)
            if not result:
                break
            found[x] = result
    return curves
