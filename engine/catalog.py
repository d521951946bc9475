"""Every model and method, and the cache in front of them."""

import pickle
import reprlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache, partial
from importlib import import_module
from threading import Lock
from typing import Any, cast

from cachetools import LRUCache, cached

from .core import Outcome, Params, Result, RunParams, Surges, input_setting, specs
from .core.budget import spend, within_budget
from .core.errors import Invalid, NotFound, WaitfrontError
from .core.words import Vocabulary, current_vocabulary, input_names
from .decide.recommendation import Recommendation
from .model import Composed, Method, Model
from .sampling.replicate import Simulator
from .sensitivity import with_sensitivity
from .stress import with_stress

# Each has a folder of this name in `models/`, and another in the dashboard's `pages/`.
_NAMES = ("shared_server", "lps", "erlang", "cell")


class _Models(Mapping[str, Model]):
    """The models by name. Each is imported from its folder in `models/` when it is first asked for."""

    def __getitem__(self, name: str) -> Model:
        if name not in _NAMES:
            raise KeyError(name)
        return _loaded(name)

    def __iter__(self) -> Iterator[str]:
        return iter(_NAMES)

    def __len__(self) -> int:
        return len(_NAMES)


@cache
def _loaded(name: str) -> Model:
    return with_stress(with_sensitivity(import_module(f".models.{name}.model", __package__).MODEL))


MODELS = _Models()
_KEY_BYTES = 2000  # about what a parameter object weighs
# It is limited in bytes, since answers range from a few numbers to long tables.
CACHE: LRUCache[Any, bytes] = LRUCache(64 * 2**20, getsizeof=lambda stored: len(stored) + _KEY_BYTES)


def solve(model: str, method: str, /, **inputs: Any) -> Result:
    """Answer a question, as in `solve("shared_server", "exact", threshold=3)`.

    Omitted inputs take their defaults. A refusal is a subclass of `WaitfrontError`.
    """
    return answer(model, method, validate(model, method, inputs))


def answer(model: str, method: str, params: Params | None = None, /, **changes: Any) -> Result:
    """Answer from a parameter object of any of the model's methods, from keywords, or from both."""
    if params is None:
        return solve(model, method, **changes)
    taken = narrowed(model, method, params, **changes)
    # Warnings are sentences, so the reader's words are part of the question.
    result: Result = pickle.loads(_pickled_answer((model, method, taken), current_vocabulary()))
    if not (ignored := _unsupported_inputs(model, method, params)):
        return result
    given = " and ".join(input_setting(name, getattr(params, name)) for name in ignored)
    warning = f"This answer ignores {given}, so it is an approximation. {_suggest_method(model, ignored)}"
    return replace(result, kind="approximation", warnings=[*result.warnings, warning])


def attempt(model: str, method: str, params: Params, /, **changes: Any) -> Outcome:
    """As `answer`, but a refusal is returned, not raised."""
    try:
        return answer(model, method, params, **changes)
    except WaitfrontError as refusal:
        return refusal


def recommendation(design: Result) -> Recommendation:
    """The result of any design, as the record that front ends print."""
    return Recommendation(MODELS[design.model].decision, design)


def surges(model: str) -> Surges:
    """The model's description of its surges. Only a model with the method `transient` has one."""
    found = MODELS[model].surges
    assert found is not None
    return found


def cost(model: str, method: str, params: Params) -> float:
    """About how many seconds `events` or `transient` takes; see `Method.cost`."""
    return find(model, method).cost(narrowed(model, method, params))


def narrowed(model: str, method: str, params: Params, /, **changes: Any) -> Params:
    """`params` as the method takes them. An input that it can neither honour nor ignore is refused."""
    declared = find(model, method)
    if not isinstance(params, Params):
        raise Invalid(f"Give the inputs as keywords or as a Params; got {reprlib.repr(params)}.")
    lacking = [name for name in _unsupported_inputs(model, method, params) if name not in declared.ignores]
    _refuse_unsupported(model, method, [*lacking, *changes])
    return (
        params if type(params) is declared.params and not changes else params.to(declared.params, **changes)
    )


def validate(model: str, method: str, inputs: Mapping[str, Any]) -> Params:
    declared = find(model, method)
    _refuse_unsupported(model, method, inputs if isinstance(inputs, Mapping) else ())
    return declared.params.model_validate(inputs)


def find(model: object, method: object) -> Method:
    if not isinstance(model, str) or model not in MODELS:
        raise NotFound(
            f"There is no model {reprlib.repr(model)}; choose from {', '.join(MODELS)}.", ["model"]
        )
    methods = MODELS[model].methods
    if not isinstance(method, str) or method not in methods:
        raise NotFound(
            f"{model} has no method {reprlib.repr(method)}; choose from {', '.join(methods)}.", ["method"]
        )
    return methods[method]


@cached(CACHE, lock=Lock())
def _pickled_answer(question: tuple[str, str, Params], words: Vocabulary) -> bytes:
    """The cache holds pickles, so that a caller who edits a result cannot spoil it."""
    return pickle.dumps(within_budget(question, partial(_computed, *question)))


def _computed(model: str, method: str, params: Params) -> Result:
    answerer = find(model, method).answerer(params)
    spend(find(model, method).cost(params))
    if isinstance(answerer, Composed):
        return answerer.answer(params, partial(answer, model))
    if isinstance(answerer, Simulator):
        return answerer.replications(cast(RunParams, params)).run()
    return answerer(params)


@cache
def _inputs_not_taken(model: str, method: str) -> dict[str, Any]:
    """The inputs of the system that a method does not take, with their defaults."""
    declared, played = find(model, method), specs(find(model, "simulate").params)
    taken = {*declared.params.model_fields, *declared.varies}
    return {name: played[name].default for name in MODELS[model].system if name not in taken}


def _unsupported_inputs(model: str, method: str, params: Params) -> list[str]:
    # A law that is not named is exponential, so naming that one changes nothing.
    lacked = _inputs_not_taken(model, method).items()
    return [name for name, usual in lacked if vars(params).get(name, usual) not in (usual, "exponential")]


def _refuse_unsupported(model: str, method: str, names: Iterable[str]) -> None:
    if lacking := [name for name in names if name in _inputs_not_taken(model, method)]:
        problem = f"The method {method} does not handle {input_names(lacking, ' or ')}."
        raise Invalid(f"{problem} {_suggest_method(model, lacking)}", lacking)


def _suggest_method(model: str, names: list[str]) -> str:
    methods = MODELS[model].methods
    able = (
        name
        for name in ("exact", "formula")
        if set(names) <= methods[name].params.model_fields.keys() - set(methods[name].in_part)
    )
    return f"The method {next(able, 'simulate')} takes {'it' if len(names) == 1 else 'them'} into account."
