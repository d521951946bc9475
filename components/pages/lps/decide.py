"""The targets, the setting that meets them, and its alternatives."""

from waitfront.core import Busy, Infeasible, Result, Unstable, say

from ...features.review.choices import choices_table
from ...features.review.profile import assurance
from ...frame.page import Content, Setting, View, panel
from ...frame.wording import aside, notice, sentence, strong
from . import capacity, sizing
from .advice import setting_in_words
from .inputs import METRICS, MODEL, LpsInputs, to_design
from .review import REVIEW


@panel(
    "decide",
    "Which limit, and how many replicas, meet my targets?",
    controls=(*MODEL.targets, "max_replicas", "search_jobs"),
    tab="decide",
    report="sliders",
)
def draw(setting: Setting[LpsInputs]) -> View:
    inputs = setting.inputs
    if not inputs.rate:
        return View(capacity.ask_for_rate(inputs))
    try:
        advised = REVIEW.recommend(inputs)
    except Infeasible as refusal:
        return View([notice(refusal.message), capacity.cure(inputs, refusal)])
    except Unstable:
        if MODEL.is_stable(inputs):
            raise
        return View(aside("The server cannot keep up with this traffic at any limit."), is_overloaded=True)
    except Busy:
        return View(aside("Trying limits on the same simulated arrivals."))

    def offer(other: LpsInputs) -> Content:
        label = f"Use {setting_in_words(other)}"
        return "in use" if other == inputs else sizing.adopt_button(label, inputs, other)

    assert advised.record
    found, verified = advised.record.result, assurance("lps", to_design(inputs))
    choices = choices_table(REVIEW, advised, offer)
    if sizing.is_simple(inputs):
        lead = aside("With no target, the best limit is the one with the shortest average time to finish.")
        return View([lead, verified], notes=choices, asked=[found])
    names = [sizing.deciding_metric(found).name, *["success_probability"] * inputs.can_fail]
    drawn = [sizing.chart(f"tried-{name}", inputs, found, METRICS[name], len(names) == 1) for name in names]
    notes = [choices, *map(aside, filter(None, [*advised.record.remarks, found.diagnostics.get("tie")]))]
    return View([_least(found), verified], drawn, notes, asked=[found])


def _least(found: Result) -> Content:
    enough = "meet the targets" if "least_limit" in found else "keep up"
    least = {
        "replicas": f"The fewest replicas that {enough}: ",
        "least_limit": "The smallest limit that meets the targets: ",
    }
    parts: list[Content] = []
    for name, words in least.items():
        if name in found:
            parts += [words, strong(METRICS[name].cell(found), "ink"), ". "]
    if parts:
        return sentence(*parts)
    return aside(say("With no target, the best limit is the fastest of those that fail the fewest {jobs}."))
