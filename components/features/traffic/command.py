"""The `waitfront fit` or `waitfront plan` command that reproduces a view of an upload."""

import shlex
from contextlib import suppress
from typing import Any

from waitfront import WaitfrontError, catalog
from waitfront.core import specs, to_text, using_vocabulary
from waitfront.studies.plan import TargetParams
from waitfront.studies.replay import REPLAYS

from ...frame import url
from ...frame.page import Page, Panel, Setting
from .log_case import LogCase, open_log_case
from .opened import Kind, kept_keys, open_upload
from .source import NotReady

KIND_OF_PANEL: dict[str, Kind] = {"log": "log", "replay": "log", "log-design": "log", "forecast": "forecast"}


def file_panel(name: str, *parts: Any, **options: Any) -> Panel:
    """A `Panel` under Your data that reads the upload, and can show the command that gives its answer."""
    usual: dict[str, Any] = {"tab": "data", "report": "sliders", "folded": True}
    usual |= {"keeps": kept_keys(KIND_OF_PANEL[name]), "command": lambda page, at: command(page, name, at)}
    return Panel(name, *parts, **usual | options)


def command(page: Page, panel: str, setting: Setting[Any]) -> dict[str, str]:
    opened = open_upload(kind := KIND_OF_PANEL[panel], setting.kept)
    params, flags = page.to_model(setting.inputs), url.changed(opened.flags)
    with using_vocabulary(page.vocabulary(setting.options)):
        if panel == "forecast":
            flags |= url.changed(params.to(TargetParams, growth=setting.options.growth))
        elif panel != "log":
            # If this fails, the command only measures the log, and says what is wrong.
            with suppress(NotReady, WaitfrontError):
                flags |= _replay_flags(open_log_case(page.model, page.to_model, setting), panel)
    # A name that starts with a dash would be taken for a flag.
    names = ["./" * name.startswith("-") + name for name in opened.names] or [f"{kind}.csv"]
    if kind == "forecast" and len(names) > 1:
        flags["roster"] = names.pop()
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


def _replay_flags(case: LogCase, panel: str) -> dict[str, str]:
    if panel == "log-design" and not case.lacks_target:
        return {"design": case.model, **_changed(case.model, case.design_inputs())}
    varies, policy = REPLAYS[case.model].varies, _changed(case.model, case.policy_inputs())
    return {"replay": case.model, **policy, varies: to_text(getattr(case.params, varies))}


def _changed(model: str, inputs: dict[str, Any]) -> dict[str, str]:
    known = specs(catalog.find(model, "design").params)
    return {
        name: to_text(value)
        for name, value in inputs.items()
        if name not in known or value != known[name].default
    }
