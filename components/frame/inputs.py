"""The base of a page's inputs, which reads links that spell a setting in other keys than the page's."""

from collections.abc import Mapping
from typing import Any

from pydantic import model_validator

from waitfront.core import Invalid, Params, specs, to_text


class PageInputs(Params):
    @classmethod
    def upgrade(cls, given: dict[str, Any]) -> dict[str, Any]:
        """The same setting in the page's own keys. Every conversion of a stored link, file or lesson is here.

        It runs before validation, so a value may still be text. It may raise `Invalid`.
        """
        return given

    @model_validator(mode="before")
    @classmethod
    def _upgraded(cls, given: Any) -> Any:
        return cls.upgrade(given) if isinstance(given, dict) else given

    @classmethod
    def respell(cls, query: Mapping[str, str]) -> dict[str, str | None]:
        """The keys to set in an address, and with None those to drop, so that the controls can show it."""
        known = specs(cls)
        given = {key: known[key].from_text(text) if key in known else text for key, text in query.items()}
        try:
            upgraded = cls.upgrade(given)
        except Invalid:  # the page names the bad value
            return {}
        changed = {
            key: to_text(value) for key, value in upgraded.items() if (key, value) not in given.items()
        }
        return changed | dict.fromkeys(given.keys() - upgraded.keys())

    @classmethod
    def in_own_keys(cls, query: Mapping[str, str]) -> dict[str, str]:
        """The whole address after `respell`."""
        return {key: text for key, text in {**query, **cls.respell(query)}.items() if text is not None}
