"""Laws of gaps, sizes and patience, each of mean 1 and set by its squared coefficient of variation (SCV)."""

import math
from functools import lru_cache
from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np
import scipy
from pydantic import model_validator

from ..core import Invalid, Labels, Params, input_name, significant
from ..numerics.arrays import Floats
from ..numerics.search import last_passing

Law = Literal[
    "exponential",
    "erlang2",
    "two_stage",
    "h2",
    "h2star",
    "lognormal",
    "gamma",
    "bounded_pareto",
    "deterministic",
    "bimodal",
]
SCV_RANGE = {
    "exponential": (1.0, 1.0),
    "erlang2": (0.5, 0.5),
    "deterministic": (0.0, 0.0),
    "two_stage": (0.5, 1.0),
    "h2": (1.0, math.inf),
    "h2star": (1.0, math.inf),
    "lognormal": (0.0, math.inf),
    "gamma": (0.0, math.inf),
    "bounded_pareto": (0.0, math.inf),
    "bimodal": (0.0, math.inf),
}
LAW_LABELS = Labels(
    SCV_RANGE,
    none="Follow the variability",
    exponential="Exponential",
    erlang2="Erlang-2",
    two_stage="Two exponential stages",
    h2="Hyperexponential (H2)",
    h2star="Zero or exponential (H2*)",
    lognormal="Lognormal",
    gamma="Gamma (Erlang-k at SCV 1/k)",
    bounded_pareto="Bounded Pareto",
    deterministic="Deterministic",
    bimodal="Bimodal (two values)",
)
LawChoice = Annotated[Law | None, LAW_LABELS]
_PARETO_SHAPE = 1.1  # the heavy tail usually quoted for computing jobs
_EDGES = np.geomspace(1e-12, 1e22, 4000)  # of `tabulated`: 2% apart, and beyond any law's rarest values


class Phases(NamedTuple):
    """A law as one or two exponential phases. What `start` lacks of 1 is the chance of the value zero."""

    start: tuple[float, ...]
    rates: tuple[float, ...]
    onward: float = 0.0  # the chance that the second phase follows the first


class WithLaws(Params):
    """Inputs in which each law, such as `service_law`, has its SCV beside it, as `service_scv`."""

    @model_validator(mode="before")
    @classmethod
    def _fill_fixed_scvs(cls, given: Any) -> Any:
        """A law with only one SCV supplies it when it is omitted."""
        for name, law in given.items() if isinstance(given, dict) else ():
            if name in cls.model_fields and name.endswith("_law") and isinstance(law, str):
                low, high = SCV_RANGE.get(law, (0.0, math.inf))
                if low == high:
                    given = {name.replace("_law", "_scv"): low} | given
        return given

    @model_validator(mode="after")
    def _require_possible_scvs(self) -> Self:
        for name in [name for name, law in vars(self).items() if name.endswith("_law") and law]:
            scv_name = name.replace("_law", "_scv")
            law, scv = getattr(self, name), getattr(self, scv_name)
            low, high = SCV_RANGE[law]
            if not low <= scv <= high:
                span = f"at least {low:g}" if high > 1 else f"{low:g} to {high:g}"
                allowed = f"{low:g}" if low == high else span
                raise Invalid(
                    f"With {input_name(name)} {law}, {input_name(scv_name)} must be {allowed}; got "
                    f"{significant(scv)}. Change it, or set the law to none.",
                    [scv_name, name],
                )
        return self


def resolve(law: Law | None, scv: float) -> Law:
    """The law in force: a null one follows the SCV."""
    if scv == 0:
        return "deterministic"
    if law:
        return law
    return "h2" if scv > 1 else "exponential" if scv == 1 else "two_stage" if scv >= 0.5 else "gamma"


def phases(law: Law | None, scv: float) -> Phases | None:
    """The law as exponential phases; None if it takes more than two."""
    if is_exponential(law, scv):
        return Phases((1.0,), (1.0,))
    match "erlang2" if (law, scv) == ("gamma", 0.5) else resolve(law, scv):
        case "erlang2" | "two_stage":
            first = (1 + math.sqrt(2 * scv - 1)) / 2
            return Phases((1.0, 0.0), (1 / first, 2 * first / (1 - scv)), onward=1.0)
        case "h2":  # balanced means
            fast = (1 + math.sqrt((scv - 1) / (scv + 1))) / 2
            return Phases((fast, 1 - fast), (2 * fast, 2 * (1 - fast)))
        case "h2star":
            return Phases((2 / (1 + scv),), (2 / (1 + scv),))
    return None


def is_exponential(law: Law | None, scv: float) -> bool:
    return scv == 1 and law not in ("lognormal", "bounded_pareto", "bimodal")


def long_value(law: Law | None, scv: float) -> float:
    """E[X³]/E[X²], roughly: the size of the rare values that make up the variance."""
    match resolve(law, scv):
        case "lognormal":
            return (1 + scv) ** 2
        case "bounded_pareto":
            first, second, third = (_pareto_moment(order, _pareto_span(scv)) for order in (1, 2, 3))
            return third / second / first
        case "h2":
            return 3 * scv
    return 1 + 2 * scv


def draw(rng: np.random.Generator, law: Law | None, scv: float, count: int) -> Floats:
    """`count` independent values of mean 1."""
    match resolve(law, scv if scv > 1e-100 else 0):
        case "deterministic":
            return np.ones(count)
        case "exponential":
            return rng.standard_exponential(count)
        case "erlang2" | "two_stage":
            first = (1 + math.sqrt(2 * scv - 1)) / 2
            return first * rng.standard_exponential(count) + (1 - first) * rng.standard_exponential(count)
        case "h2":  # balanced means
            fast = (1 + math.sqrt((scv - 1) / (scv + 1))) / 2
            return rng.standard_exponential(count) * np.where(
                rng.random(count) < fast, 0.5 / fast, 0.5 / (1 - fast)
            )
        case "h2star":
            positive = 2 / (1 + scv)
            return rng.standard_exponential(count) * (rng.random(count) < positive) / positive
        case "lognormal":
            variance = math.log1p(scv)
            return np.exp(math.sqrt(variance) * rng.standard_normal(count) - variance / 2)
        case "gamma":
            return scv * rng.standard_gamma(1 / scv, count)
        case "bimodal":  # balanced like H2: the small value and the large each carry half of the mean
            small = (1 + math.sqrt(scv / (1 + scv))) / 2
            return np.where(rng.random(count) < small, 0.5 / small, 0.5 / (1 - small))
        case "bounded_pareto":
            span = _pareto_span(scv)
            values = (1 + math.expm1(-_PARETO_SHAPE * span) * rng.random(count)) ** (-1 / _PARETO_SHAPE)
            return values / _pareto_moment(1, span)


@lru_cache(maxsize=64)
def tabulated(law: Law | None, scv: float) -> tuple[Floats, Floats]:
    """The law's positive values to within 1%, rising, and their chances."""
    chances = -np.diff(survival(law, scv, _EDGES))
    return np.sqrt(_EDGES[:-1] * _EDGES[1:])[chances > 0], chances[chances > 0]


def draw_residuals(rng: np.random.Generator, law: Law | None, scv: float, count: int) -> Floats:
    """What is left of values met at a random instant: a uniform part of one chosen by its length."""
    values, chances = tabulated(law, scv)
    lengths = np.cumsum(values * chances)
    which, part = rng.random((count, 2)).T
    return part * values[np.searchsorted(lengths, which * lengths[-1])]


def survival(law: Law | None, scv: float, at: Floats) -> Floats:
    """P(X > at)."""
    match resolve(law, scv if scv > 1e-6 else 0):
        case "deterministic":
            above = 1.0 * (at < 1)
        case "h2" | "h2star":
            start, rates, _ = phases(law, scv) or Phases((), ())
            above = np.exp(-np.outer(at, rates)) @ start
        case "two_stage" if 0.5 < scv < 1:
            first = (1 + math.sqrt(2 * scv - 1)) / 2
            above = (first * np.exp(-at / first) - (1 - first) * np.exp(-at / (1 - first))) / (2 * first - 1)
        case "lognormal":
            variance = math.log1p(scv)
            above = scipy.special.ndtr(-(np.log(at) + variance / 2) / math.sqrt(variance))
        case "bimodal":
            small = (1 + math.sqrt(scv / (1 + scv))) / 2
            above = small * (at < 0.5 / small) + (1 - small) * (at < 0.5 / (1 - small))
        case "bounded_pareto":
            span = _pareto_span(scv)
            logs = np.clip(np.log(at * _pareto_moment(1, span)), 0, span)
            above = np.exp(-_PARETO_SHAPE * logs) * np.expm1(_PARETO_SHAPE * (logs - span))
            above /= math.expm1(-_PARETO_SHAPE * span)
        case _:
            above = scipy.special.gammaincc(1 / scv, at / scv)
    return np.asarray(above)


def _pareto_moment(order: int, span: float) -> float:
    """A moment of the Pareto law cut to [1, exp(span)]."""
    power = order - _PARETO_SHAPE
    return _PARETO_SHAPE * math.expm1(power * span) / power / -math.expm1(-_PARETO_SHAPE * span)


@lru_cache(maxsize=64)
def _pareto_span(scv: float) -> float:
    """log(largest/smallest) that gives this SCV, by bisection."""

    def is_too_narrow(span: float) -> bool:
        return _pareto_moment(2, span) / _pareto_moment(1, span) ** 2 - 1 < scv

    return last_passing(is_too_narrow, 1e-9, 60.0, 1e-13)
