"""Reading a panel in the page's own words, and following its advice, with no browser."""

import json
from dataclasses import replace

from waitfront.core.words import using_vocabulary
from waitfront.dashboard.features.review import report
from waitfront.dashboard.frame import examples, link, url
from waitfront.dashboard.frame.drawing import view_of
from waitfront.dashboard.frame.options import Options
from waitfront.dashboard.frame.page import Setting
from waitfront.dashboard.site import REVIEWS


def shown(page, name, queue=None, options=None, **inputs):
    panel = next(panel for panel in page.panels if panel.name == name)
    return view_of(page, panel, Setting(page.inputs(**inputs), queue, options=options or Options()))


def example_setting(page, name):
    """As keywords for `shown`."""
    [example] = (each for each in page.examples if each.name == name)
    linked = link.read(page.inputs, examples.query_of(example))
    assert linked.problems == []
    return {"options": linked.options, **dict(linked.inputs)}


def pressed(page, view, **inputs):
    """The inputs after a press of the view's primary button."""
    [button] = (
        part
        for part in _parts(view.lead)
        if getattr(part, "className", None) == "primary" and hasattr(part, "data-set")
    )
    changed, problems = url.read(
        page.inputs, url.changed(page.inputs(**inputs)) | json.loads(getattr(button, "data-set"))
    )
    assert problems == []
    return changed


def _parts(content):
    if isinstance(content, list | tuple):
        return [each for part in content for each in _parts(part)]
    return [content, *_parts(content.children)] if hasattr(content, "children") else []


def report_html(page, linked, setting, panels=()):
    """The report on the sliders' traffic. Its check is a short simulation."""
    review, setting = REVIEWS[page.model], replace(setting, inputs=setting.inputs.replace(jobs=2000))
    with using_vocabulary(page.vocabulary(linked.options)):
        found = report.of_the_sliders(page, review, setting)
        return report.rendered(page, review, linked, setting, found, "", panels).html
