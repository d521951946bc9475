"""What the pages that choose a number of servers share: the advice, its buttons and its review."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any

from waitfront import Busy, Infeasible, Invalid, TooLarge, Unstable, WaitfrontError, catalog
from waitfront.core import Outcome, Result, counted, number, percent, say, specs
from waitfront.figures import charts
from waitfront.figures.scenarios import Curve

from ...frame.controls import set_button, tab_button
from ...frame.page import Content
from ...frame.ranges import undo_a_wild_value
from ...frame.wording import aside, notice, sentence, strong
from .profile import DESIGN, Advice, ScenarioChart, meets, recommendation

NONE_NEEDED = "With no {jobs}, no {server} is needed."


def servers(count: float) -> str:
    return counted(count, "{server}")


def use_button(design: Result, today: int) -> Content:
    needed = int(design["servers"])
    return (
        set_button(f"Use {servers(needed)}", {"servers": needed}, primary=True) if needed != today else None
    )


def overload_notice(params: Any, consequence: str, *buttons: Content) -> Content:
    work = number(params.load, 1).removesuffix(".0")
    why = say(f"The {{jobs}} would keep {work} {{servers}} busy, and you have {params.servers:,}")
    over_time = tab_button("Only for a while? See it over time", "time")
    return notice(f"{why}, so {consequence}. ", over_time, " ", *buttons)


def why_no_advice(refusal: WaitfrontError) -> str:
    """Where a target is missing, the engine's own message names inputs that the page has in other units."""
    if isinstance(refusal, Busy):
        return say("Working out how many {servers} you need…")
    if isinstance(refusal, Invalid):
        return say("Set a target to see how many {servers} you need.")
    return refusal.message


@dataclass(frozen=True)
class ServerCount:
    """What differs between those pages. Each function takes the page's inputs first."""

    model: str
    # The end of "You need 5 servers to ...". It is empty if no target applies.
    targets_in_words: Callable[[Any], str]
    # The inputs that set sensible targets, given the names of any that are impossible.
    usual_targets: Callable[[Any, Collection[str]], dict[str, Any]]
    # A button to as much traffic as today's servers can take, or None.
    less_traffic: Callable[[Any], Content]
    # Given a design: the advice, the reason for it, and the metric whose target decides.
    explain: Callable[[Any, Result], tuple[str, str, str]]
    neighbours: int  # a review shows this many servers fewer and more than it recommends
    to_model: Callable[[Any], Any] = lambda inputs: inputs

    def design(self, inputs: Any) -> Outcome:
        if not self.targets_in_words(inputs):
            return Invalid("No target applies.", catalog.MODELS[self.model].targets)
        return catalog.attempt(self.model, DESIGN, self.to_model(inputs))

    def need(self, inputs: Any, design: Outcome) -> list[Content]:
        if not isinstance(design, Result):
            return [why_no_advice(design), " "]
        needed, roster = design["servers"], []
        if (scheduled := design.get("scheduled", needed)) != needed:
            roster = [" (", strong(f"{scheduled:,} scheduled", "ink"), ", after shrinkage)"]
        return [
            "You need ",
            strong(servers(needed), "ink"),
            *roster,
            f" to {self.targets_in_words(inputs)}. ",
        ]

    def headline(self, inputs: Any, design: Outcome, today: Result, text: Sequence[Content]) -> list[Content]:
        """The advice, what today's servers achieve (`text`), and a button from one to the other."""
        params, parts = self.to_model(inputs), [*self.need(inputs, design), *text]
        targets = catalog.MODELS[self.model].targets_in(params)
        is_enough = today.kind != "limit" and targets and meets(targets, today) == "yes"
        is_advised = isinstance(design, Result) and design["servers"] == params.servers
        offer = use_button(design, params.servers) if isinstance(design, Result) else None
        if params.load <= params.servers or is_enough or is_advised:
            return [sentence(*parts, offer if isinstance(design, Result) else self.cure(inputs, design))]
        shortfall = 1 - params.servers / params.load
        least = "nearly all" if shortfall > 0.99 else f"at least {percent(shortfall)}"
        return [
            sentence(strong("Overloaded. "), *parts, offer or self.way_back(inputs)),
            overload_notice(params, say(f"{least} of the {{jobs}} must be lost")),
        ]

    def cure(self, inputs: Any, refusal: WaitfrontError) -> Content:
        if isinstance(refusal, Unstable | TooLarge):
            return self.way_back(inputs)
        names = catalog.MODELS[self.model].targets.keys() & set(refusal.fields)
        if not names or not isinstance(refusal, Invalid | Infeasible):
            return None
        usual = self.usual_targets(inputs, names if isinstance(refusal, Infeasible) else ())
        return set_button(f"Aim to {self.targets_in_words(inputs.replace(**usual))}", usual, primary=True)

    def way_back(self, inputs: Any) -> Content:
        """A button out of an overload, to a setting that is good and not merely stable.

        It adds servers for the user's targets, or for the usual ones. Failing that, it cuts the traffic.
        """
        if undo := undo_a_wild_value(inputs, "mean_service"):
            return undo
        aims = list(filter(self.targets_in_words, (inputs, inputs.replace(**self.usual_targets(inputs, ())))))
        for design in map(self.design, aims):
            if isinstance(design, Busy):
                return None
            if isinstance(design, Result) and design.diagnostics["decided_by"] != "stability":
                return use_button(design, inputs.servers)
        afresh = set_button("Start afresh", {}, reset=True, primary=True)
        return next(filter(None, map(self.less_traffic, aims)), afresh)

    def chart(self, name: str) -> ScenarioChart:
        """The metric of that name against the number of servers."""
        metric = catalog.MODELS[self.model].metrics[name]

        def curve(inputs: Any) -> Curve:
            params = self.to_model(inputs)
            queue = params.to(catalog.find(self.model, "exact").params)  # targets would widen the curve
            table = catalog.answer(self.model, "by_servers", queue).tables["exact"]
            today = metric.of(catalog.attempt(self.model, "auto", params))
            values = {inputs.servers: today} | dict(zip(table["servers"], table[name], strict=True))
            known = {count: value for count, value in sorted(values.items()) if value is not None}
            return Curve(
                list(known), list(known.values()), None if today is None else (inputs.servers, today)
            )

        caption = "What more or fewer {servers} would achieve."
        x, y = charts.axis(charts.say("{Servers}"), hoverformat=",d"), charts.metric_axis(metric)
        return ScenarioChart(
            say(f"{caption} Each scenario has its own curve."), x, y, curve, ("servers", name), caption
        )

    def recommend(self, inputs: Any) -> Advice:
        try:
            record = recommendation(self.model, self.to_model(inputs))
        except (Invalid, TooLarge) as refusal:
            raise Invalid(why_no_advice(refusal)) from None
        if not (needed := int(record.result["servers"])):
            return Advice(sentence(say(NONE_NEEDED)), inputs, label="As it stands", record=record)
        advice, reason, deciding = self.explain(inputs, record.result)
        words = [sentence(strong(advice, "ink")), sentence(reason), *map(aside, record.remarks)]
        notes = dict.fromkeys(range(needed - self.neighbours, needed + self.neighbours + 1), "")
        notes[int(record.result.get("limit_servers", needed))] = ", by the paper’s approximation"
        notes[inputs.servers] = ", as today"
        most = specs(inputs.__class__)["servers"].high or 0
        others = [
            (servers(count) + note, inputs.replace(servers=count))
            for count, note in sorted(notes.items())
            if count != needed and 1 <= count <= most
        ]
        best, label = inputs.replace(servers=needed), f"Recommended: {servers(needed)}"
        return Advice(words, best, others, label, record, chart=self.chart(deciding))
