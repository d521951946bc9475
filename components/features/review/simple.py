"""A review and an answer for a model whose decision is one whole number, with no words of the page's own."""

from collections.abc import Sequence
from typing import Any

from waitfront import catalog
from waitfront.core import lower, specs
from waitfront.core.curves import curve
from waitfront.figures.charts import axis, escaped, metric_axis
from waitfront.figures.scenarios import Curve, scenarios_figure

from ...frame.controls import set_button
from ...frame.page import Chart, Panel, Setting, View
from ...frame.wording import sentence, strong
from .profile import Advice, Review, ScenarioChart, assurance, recommendation

_FEWEST_POINTS, _MOST_POINTS = 10, 40


def simple_review(
    model: str,
    check: Panel,
    decided: str,
    noun: str,
    shown: Sequence[str],
    question: str,
    assumptions: Sequence[str],
) -> Review:
    """`design` chooses the input `decided`, which counts `noun`s. The first metric `shown` is charted."""
    decision, metric = catalog.MODELS[model].decision, catalog.MODELS[model].metrics[shown[0]]

    def along_the_decision(inputs: Any) -> Curve:
        own = getattr(inputs, decided)
        last = int(min(max(2 * own, _FEWEST_POINTS), specs(inputs.__class__)[decided].high or 2 * own))
        counts = sorted({own, *range(1, last + 1, -(-last // _MOST_POINTS))})
        table, _ = curve(
            review.solve, (inputs.replace(**{decided: each}) for each in counts), {decided: counts}
        )
        now = metric.of(review.outcome(inputs))
        return Curve(table.get(decided, []), table.get(metric.name, []), None if now is None else (own, now))

    def chart(inputs: Any) -> ScenarioChart:
        title = f"What each number of {noun}s would achieve."
        counts = axis(escaped(specs(inputs.__class__)[decided].title), hoverformat=",d")
        return ScenarioChart(
            title, counts, metric_axis(metric), along_the_decision, (decided, metric.name), title
        )

    def recommend(inputs: Any) -> Advice:
        record = recommendation(model, inputs)
        gives = [f" That gives: {lower(metric.label)} ", strong(metric.cell(record.result)), "."]
        words = sentence(strong(f"Choose {record.setting_in_words()}.", "ink"), *gives)
        return Advice(
            words, inputs.replace(**record.setting), [("The current setting", inputs)], record=record
        )

    review = Review(
        model,
        check,
        shown=lambda inputs: shown,
        chart=chart,
        recommend=recommend,
        assumptions=lambda inputs: assumptions,
        question=question,
        situation=lambda inputs: "The traffic is listed in the appendix.",
        policy=lambda inputs: decision.in_words({decided: getattr(inputs, decided)}),
    )
    return review


def answer_panel(review: Review) -> Panel:
    def draw(setting: Setting[Any]) -> View:
        inputs, advice = setting.inputs, review.recommend(setting.inputs)
        assert advice.record
        adopt = set_button("Use it", advice.record.setting, primary=True) if advice.inputs != inputs else None
        frame = review.chart(inputs)
        figure = scenarios_figure([(0, "Your setting", frame.curve(inputs))], frame.x, frame.y)
        lead = [advice.words, assurance(review.model, inputs), adopt]
        return View(lead, [Chart("choice", frame.title, figure, wide=True)], asked=[advice.record.result])

    return Panel("answer", "The answer", draw)
