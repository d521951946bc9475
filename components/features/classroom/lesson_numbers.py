"""The expressions in a lesson, which ask the engine for every number that it quotes."""

import math
import re
from collections.abc import Callable, Mapping
from typing import Any

from jinja2 import StrictUndefined, TemplateError
from jinja2.sandbox import SandboxedEnvironment

from waitfront import Invalid, Result, WaitfrontError, catalog
from waitfront.core import duration, number, percent, specs
from waitfront.jobs.queue import JobQueue
from waitfront.numerics.search import last_passing

from ...frame.deferred import draw_without_jobs
from ...frame.page import Page, Panel, Setting, View
from ..review.profile import DESIGN

Scope = dict[str, Any]
Phrase = list[str]  # a teacher's words and computed values in turn, starting with words

_EXPRESSION = re.compile(r"\{\{(.*?)\}\}", re.DOTALL)
_METHODS = ("formula", "exact", "design")  # those that answer at once
_PANELS = {"surge": "over-time", "surge_run": "queue-over-time"}  # by function name in a lesson
_MOST_SECONDS = 2.0  # for one answer in a panel
_LANGUAGE = SandboxedEnvironment(undefined=StrictUndefined)
_LANGUAGE.globals.clear()
_LANGUAGE.filters |= {"percent": percent, "number": number, "duration": duration}
# In floating point a huge power is an error, where in whole numbers it would be a hang.
_LANGUAGE.intercepted_binops = frozenset({"**"})
_LANGUAGE.binop_table["**"] = math.pow


def scope_at(page: Page, given: Mapping[str, Any], queue: JobQueue) -> Scope:
    """The names that an expression may use: the inputs, and functions such as `exact(limit=3)`."""
    inputs = page.inputs.model_validate(given)

    def asking(method: str) -> Callable[..., dict[str, float]]:
        def ask(**changes: Any) -> dict[str, float]:
            using = {**given, **changes}.get("using", "formula")
            # A change may name an input of the page, or one that only the method has.
            on_page = {name: changes.pop(name) for name in list(changes) if name in specs(page.inputs)}
            question = page.to_model(page.inputs.model_validate({**given, **on_page}))
            if (page.model, method) == ("shared_server", "design"):
                changes["using"] = (
                    using  # in a lesson this means the paper's answer, unless it says otherwise
                )
            params = question.to(catalog.find(page.model, method).params, **changes)
            return _values(catalog.answer(page.model, DESIGN if method == "design" else method, params))

        return ask

    def showing(name: str) -> Callable[..., dict[str, float]]:
        def ask(**changes: Any) -> dict[str, float]:
            [panel] = [each for each in page.panels if each.name == name]
            view, _ = drawn_at_once(panel, Setting(page.inputs.model_validate({**given, **changes}), queue))
            if not (results := [each for each in view.asked if isinstance(each, Result)]):
                raise Invalid("Only a simulation can play this surge. Quote one run of it with surge_run().")
            return _values(results[0])

        return ask

    named = page.to_model(inputs).model_dump() | inputs.model_dump()
    named |= {key: showing(name) for key, name in _PANELS.items()}
    return named | {method: asking(method) for method in _METHODS}


def drawn_at_once(panel: Panel, setting: Setting[Any]) -> tuple[View, bool]:
    return draw_without_jobs(lambda: panel.draw(setting), _MOST_SECONDS)


def _values(result: Result) -> dict[str, float]:
    return {name: estimate.value for name, estimate in result.metrics.items() if estimate}


def evaluate(expression: str, scope: Scope) -> Any:
    try:
        value = _LANGUAGE.compile_expression(expression, undefined_to_none=False)(scope)
        bool(value)  # an unknown name complains only when it is used
    except (TemplateError, ArithmeticError, TypeError, ValueError, RecursionError) as error:
        reason = str(error).replace("'dict object' has no attribute", "the answer has no metric")
        raise Invalid(f"“{expression.strip()}” cannot be worked out: {reason}.") from None
    return value


def phrase(text: str, scope: Scope) -> Phrase:
    runs = _EXPRESSION.split(re.sub(r"\s+", " ", text).strip())
    if any("{{" in run for run in runs):
        raise Invalid("A {{ has no }} to close it.")
    return [_shown(run, scope) if index % 2 else run for index, run in enumerate(runs)]


def value_of(given: Any, scope: Scope) -> Any:
    """A value from a step's `set`. If it is a single {{ expression }}, this is its unrounded result."""
    found = _EXPRESSION.fullmatch(given) if isinstance(given, str) else None
    return evaluate(found[1], scope) if found else given


def _shown(expression: str, scope: Scope) -> str:
    value = evaluate(expression, scope)
    if isinstance(value, str):
        return value
    if not isinstance(value, int | float) or not math.isfinite(value):
        raise Invalid(f"“{expression.strip()}” is not one number. Name a metric, as in exact().mean_number.")
    return f"{value:,.0f}" if value == round(value) else number(value)


_SHARE = 0.9  # of the way to overload, near which the numbers grow without bound


def stable_end(page: Page, given: Mapping[str, Any], name: str) -> float | None:
    """The value at which to stop, found by bisection. None if the sweep may go to the slider's end."""
    spec, start = specs(page.inputs)[name], getattr(page.inputs.model_validate(given), name)

    def is_stable(value: float) -> bool:
        try:
            inputs = page.inputs.model_validate({**given, name: round(value) if whole else value})
            catalog.MODELS[page.model].decision.require_stable(page.to_model(inputs))
        except WaitfrontError:
            return False
        return True

    if start is None or spec.slider is None:
        return None
    whole = spec.kind == "integer"
    # A slider's range may follow the setting.
    low, high = start, min(max(spec.slider.high, 4 * start), spec.high or float("inf"))
    if not is_stable(low) or is_stable(high):
        return None
    return float(start + _SHARE * (last_passing(is_stable, low, high, (high - low) / 4096) - start))
