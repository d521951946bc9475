"""The functions of a model's public module, such as `waitfront.lps.exact`."""

from collections.abc import Mapping
from typing import Any, Protocol

from .catalog import answer, find
from .core import Params, Result
from .model import Composed

# What these methods give is the same for every model.
_SHARED = {
    "simulate": "An event-by-event run, with 95% intervals.",
    "stress": 'As `design`, with how its setting fares when things go wrong, in `tables["stress"]`.',
    "events": 'A short simulated run, event by event, in `tables["events"]`.',
    "transient": """A load that changes, by the steps of `profile`, `using` any of the three methods.

    `tables["steps"]` has a row per step, whose columns `steady_*` are what would hold if that step lasted for
    ever, and `tables["timeline"]` has finer rows. The metrics cover the whole profile.
    """,
}


class Shortcut(Protocol):
    def __call__(self, params: Params | None = None, **inputs: Any) -> Result: ...


def shortcut(model: str, method: str, about: str = "") -> Shortcut:
    """A function that answers from a parameter object, from keywords, or from both.

    It is documented by `about`, or else by the function that answers.
    """

    def ask(params: Params | None = None, **inputs: Any) -> Result:
        return answer(model, method, params, **inputs)

    answerer = find(model, method).answer
    own = (answerer.answer if isinstance(answerer, Composed) else answerer).__doc__
    ask.__module__, ask.__doc__ = f"waitfront.{model}", about or _SHARED.get(method, own)
    ask.__name__ = ask.__qualname__ = method
    return ask


def public_functions(names: Mapping[str, Any]) -> list[str]:
    """Given a module's globals, the functions that it makes: its shortcuts, and any written out by hand."""
    own = (name for name, each in names.items() if getattr(each, "__module__", None) == names["__name__"])
    return [name for name in own if not name.startswith("_")]
