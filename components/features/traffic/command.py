"""The `waitfront fit` or `waitfront plan` command that reproduces a view of an upload."""

import shlex
from typing import Any

from waitfront.fields import to_text
from waitfront.studies.plan import StaffingParams
from waitfront.studies.replay import REPLAYS, policy_names

from ...frame import url
from ...frame.page import Page, Setting
from .opened import Kind, open_upload
from .units import in_seconds

KIND_OF_PANEL: dict[str, Kind] = {"log": "log", "replay": "log", "forecast": "forecast"}


def command(page: Page, panel: str, setting: Setting[Any]) -> dict[str, str]:
    opened = open_upload(kind := KIND_OF_PANEL[panel], setting.kept)
    params, flags = page.to_model(setting.inputs), url.changed(opened.flags)
    if panel == "forecast":
        flags |= url.changed(params.to(StaffingParams))
    elif panel == "replay":
        varies, names = REPLAYS[page.model].varies, policy_names(page.model)
        changed = params.model_dump(mode="json", include=url.changed(params).keys() & names)
        policy = {name: to_text(value) for name, value in in_seconds(changed, type(params)).items()}
        flags |= {"replay": page.model, **policy, varies: to_text(getattr(params, varies))}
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
