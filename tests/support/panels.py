"""Drawing panels with no browser."""

from waitfront.dashboard.frame.page import Setting


def text_of(content):
    """The words in Dash children."""
    if content is None:
        return ""
    if isinstance(content, list | tuple):
        return "".join(map(text_of, content))
    return (
        str(content)
        if isinstance(content, str | int | float)
        else text_of(getattr(content, "children", None))
    )


def draw(page, name, queue=None, kept=None, action=None, **inputs):
    panel = next(panel for panel in page.panels if panel.name == name)
    return panel.draw(Setting(page.inputs(**inputs), queue, kept or {}, action))


def words(view):
    return text_of([view.lead, view.notes])
