"""Reading and pressing the home page's views."""

import json

from hypothesis import given, settings
from hypothesis import strategies as st

from support.panels import assert_sound, draw, text_of
from support.shared_server import GATES, policies, spread, systems
from waitfront import WaitfrontError
from waitfront.core.fields import specs
from waitfront.dashboard.frame import link
from waitfront.dashboard.pages.shared_server.page import PAGE
from waitfront.jobs.queue import JobQueue
from waitfront.jobs.store import Store

OPTIONS = st.fixed_dictionaries(
    {
        "figure": st.sampled_from(list(specs(PAGE.inputs)["figure"].choices)),
        "price_per_loss": spread(1e-9, 1e15) | st.just(0.0),
    }
    | {"price_per_wait": spread(1e-9, 1e15), "flush": st.booleans()},
    optional={
        "eager_service_rate": spread(1e-3, 1e6),
        "max_mean_sojourn": spread(1e-3, 1e3),
        "max_blocking": GATES,
        "price_per_speed": spread(1e-12, 1e15),
        "common_blocking": GATES,
    },
)


def parts(content, kind):
    """The components of one kind, anywhere in the content."""
    if isinstance(content, list):
        return [found for part in content for found in parts(part, kind)]
    if not hasattr(content, "children"):
        return []
    return [content] if type(content).__name__ == kind else parts(content.children, kind)


def rows(view):
    return [[text_of(cell) for cell in row.children] for row in parts([view.lead, view.notes], "Tr")][1:]


def press(view, label, **inputs):
    """The inputs after a button has set some of them in the link."""
    button = next(each for each in parts([view.lead, view.notes], "Button") if label in text_of(each))
    query = {name: str(value) for name, value in inputs.items()} | json.loads(getattr(button, "data-set"))
    linked = link.read(PAGE.inputs, query)
    assert not linked.problems
    return linked.inputs.model_dump(exclude_defaults=True)


def traces(view, chart):
    return {each.get("name"): each for one in view.charts if one.name == chart for each in one.figure["data"]}


def assert_sound_at_most_settings(folder, panel):
    """At random settings a panel is sound or gives a named refusal, and most settings must be answered."""
    was_answered = []

    @settings(max_examples=20)
    @given(system=systems(most_places=12, most_room=4), policy=policies(), options=OPTIONS)
    def check(system, policy, options):
        try:
            view = draw(PAGE, panel, JobQueue(Store(folder / "no-jobs")), **system, **policy, **options)
        except WaitfrontError as refusal:
            assert refusal.code in ("unstable", "too_large", "infeasible")
            was_answered.append(False)
        else:
            assert_sound(view)
            was_answered.append(True)

    check()
    assert sum(was_answered) > len(was_answered) / 2
