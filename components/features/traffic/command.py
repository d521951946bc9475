"""The `waitfront fit` or `waitfront plan` command that reproduces a view of an upload."""

import shlex
from typing import Any

from waitfront import catalog
from waitfront.fields import specs, to_text
from waitfront.studies.plan import StaffingParams
from waitfront.studies.replay import REPLAYS
from waitfront.words import speaking

from ...frame import url
from ...frame.page import Page, Setting
from .opened import Kind, open_upload
from .questions import design_inputs, policy_inputs

KIND_OF_PANEL: dict[str, Kind] = {"log": "log", "replay": "log", "log-design": "log", "forecast": "forecast"}


def command(page: Page, panel: str, setting: Setting[Any]) -> dict[str, str]:
    opened = open_upload(kind := KIND_OF_PANEL[panel], setting.kept)
    params, flags = page.to_model(setting.inputs), url.changed(opened.flags)
    with speaking(page.vocabulary(setting.options)):
        if panel == "forecast":
            flags |= url.changed(params.to(StaffingParams))
        elif panel == "replay":
            varies = REPLAYS[page.model].varies
            policy = _changed(page.model, policy_inputs(page.model, params, setting.options))
            flags |= {"replay": page.model, **policy, varies: to_text(getattr(params, varies))}
        elif panel == "log-design":
            aims = _changed(page.model, design_inputs(page.model, params, setting))
            flags |= {"design": page.model, **aims}
    # A name that starts with a dash would be taken for a flag.
    names = ["./" * name.startswith("-") + name for name in opened.names] or [f"{kind}.csv"]
    repeated = {name: value for name, value in opened.flags if isinstance(value, tuple)}
    words = [
        f"--{name.replace('_', '-')}={to_text(value)}"
        for name, text in flags.items()
        for value in repeated.get(name, [text])
    ]
    note = "Run this where your file is. With --json it prints a record that Python’s json module reads."
    return {
        "note": note,
        "command": shlex.join(["waitfront", "fit" if kind == "log" else "plan", *names, *words]),
    }


def _changed(model: str, inputs: dict[str, Any]) -> dict[str, str]:
    known = specs(catalog.find(model, "design").params)
    return {
        name: to_text(value)
        for name, value in inputs.items()
        if name not in known or value != known[name].default
    }
