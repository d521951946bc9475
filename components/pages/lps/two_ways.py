"""The formula and the exact chain at one setting: what each gives, and where they part."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from dash import html

from waitfront import lps
from waitfront.errors import Invalid, TooLarge
from waitfront.models.lps.params import LpsParams
from waitfront.results import Result
from waitfront.words import duration, percent

from ...frame.page import Content
from ...frame.wording import strong

Answer = TypeVar("Answer")

CHECK_LINK = html.A("Run the simulation", href="#check")
_FAR = 0.1
_NEGLIGIBLE = 0.01  # nobody acts on a smaller chance of waiting, or share of the response


@dataclass(frozen=True)
class TwoWays:
    """A method that does not cover the setting gives None, and its reason stands in `gaps`."""

    formula: Result | None
    exact: Result | None
    gaps: list[str]


def if_covered(method: Callable[[], Answer], gaps: list[str] | None = None) -> Answer | None:
    """A method's answer; or None if the setting is outside its reach, with the reason added to `gaps`."""
    try:
        return method()
    except (Invalid, TooLarge) as refusal:
        if gaps is not None and refusal.message not in gaps:
            gaps.append(refusal.message)
        return None


def two_ways(params: LpsParams) -> TwoWays:
    """Raises `Unstable`."""
    means_only, gaps = params.to(LpsParams, percentiles=False), list[str]()
    exact = if_covered(lambda: lps.exact(means_only), gaps)
    return TwoWays(if_covered(lambda: lps.formula(means_only), gaps), exact, gaps)


def caveats(both: TwoWays) -> list[Content]:
    """Which method the numbers come from, and a warning where the formula cannot be trusted."""
    formula, exact = both.formula, both.exact
    impossible = [strong(f"{warning} ") for warning in (formula.warnings if formula else ())]
    if not exact:
        source = "These are the formula’s values. " if formula else ""
        return [source, *impossible, " ".join(both.gaps), " ", CHECK_LINK, "."]
    if not formula:
        return ["These are exact values. ", *both.gaps]
    misses = _misses(formula, exact)
    if not misses:
        close = f"The formula is within {_FAR:.0%}: it gives "
        return ["These are exact values. ", *impossible, close, _response(formula), "."]
    return ["These are exact values. ", strong("The formula is off here: "), *misses, *impossible]


def _response(formula: Result) -> Content:
    return strong(duration(formula["mean_response"]), "formula")


def _misses(formula: Result, exact: Result) -> list[str]:
    misses = []
    for name, label, show, floor in (
        ("mean_response", "response", duration, 0),
        ("mean_wait", "wait", duration, _NEGLIGIBLE * exact["mean_response"]),
        ("delay_probability", "chance of waiting", percent, _NEGLIGIBLE),
    ):
        guess, truth = formula[name], exact[name]
        if max(guess, truth) > floor and abs(guess - truth) > _FAR * truth:
            high = guess > truth
            size = f"{abs(guess / truth - 1):.0%}" if guess < 10 * truth else "far"
            misses.append(f"its {label}, {show(guess)}, is {size} too {'high' if high else 'low'}")
    return ["; ".join(misses), ". "] if misses else []
