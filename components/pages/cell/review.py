"""The mobile cell in a design review."""

from waitfront import catalog, cell
from waitfront.errors import TooLarge
from waitfront.figures.charts import axis, metric_axis
from waitfront.figures.scenarios import Curve
from waitfront.models.cell.design import channels_by_limit
from waitfront.models.cell.params import MOST_CHANNELS, CellParams
from waitfront.models.cell.truncation import cut
from waitfront.words import counted

from ...features.check import check_panel
from ...features.review.profile import Recommendation, Review, ScenarioChart
from ...frame.wording import sentence, strong
from . import solving
from .answer import channel_counts
from .figures import HANDOVERS, SETUPS
from .inputs import CellInputs

_METRICS = catalog.MODELS["cell"].metrics
_HANDOVERS = _METRICS[HANDOVERS]
_SETUPS = _METRICS[SETUPS]
_MEASURES = (_HANDOVERS, _SETUPS, _METRICS["all_busy_probability"])


def _against_channels(inputs: CellInputs) -> Curve:
    counts = channel_counts(inputs)
    solved = solving.sweep([inputs.to(CellParams, servers=count) for count in counts])
    drops = {counts[place]: _HANDOVERS.of(result) for place, result in solved.items()}
    drops[inputs.servers] = now = _HANDOVERS.of(REVIEW.solve(inputs))
    known = {count: share for count, share in sorted(drops.items()) if share is not None}
    return Curve(list(known), list(known.values()), None if now is None else (inputs.servers, now))


def _comparison(_: CellInputs) -> ScenarioChart:
    title = "Each scenario, on the curve of what more or fewer channels would do for its handovers."
    channels = axis("Channels", hoverformat=",d")
    return ScenarioChart(title, channels, metric_axis(_HANDOVERS, rangemode="tozero"), _against_channels)


def _recommend(inputs: CellInputs) -> Recommendation:
    by_limit = min(channels_by_limit(inputs), MOST_CHANNELS)
    if cut(inputs.to(CellParams, servers=by_limit)).states > solving.QUICK_STATES:
        raise TooLarge(
            f"The paper’s limit asks for {by_limit:,} channels, which may be too few. The exact search "
            "is too long for a report: run it under “How many channels do you need?”, and use its answer."
        )
    if not (needed := int(cell.design(inputs)["servers"])):
        return Recommendation(sentence("With no calls, no channel is needed."), inputs, label="As it stands")
    best = inputs.replace(servers=needed)
    found = REVIEW.solve(best)
    effects = [f"{each.label}: {each.cell(found)}. " for each in _MEASURES[:2] if each.of(found) is not None]
    words = [
        sentence(strong(f"Give the cell {_channels(needed)}.", "ink")),
        sentence("That is the fewest that meet every target. ", *effects),
    ]
    why = {
        needed - 1: "",
        needed + 1: "",
        by_limit: ", as the paper’s limit asks",
        inputs.servers: ", as on the sliders",
    }
    rivals = [
        (_channels(count) + why[count], inputs.replace(servers=count))
        for count in sorted(why)
        if count != needed and 1 <= count <= MOST_CHANNELS
    ]
    return Recommendation(words, best, rivals, f"Recommended: {_channels(needed)}")


def _channels(count: int) -> str:
    return counted(count, "channel")


_ASSUMPTIONS = (
    "Setups and handovers arrive at random and independently (Poisson), at steady rates.",
    "Holding times and patiences are exponential, and both classes hold a channel equally long.",
    "No channel is reserved, and no call in progress is interrupted. A freed channel goes to a waiting call "
    "by a draw, weighted by the retry rates.",
    "A dropped handover may redial, and then waits as a setup. A setup that gives up is gone for good.",
)

CHECK = check_panel(
    "cell",
    shown=(
        "handover_drop_probability",
        "setup_drop_probability",
        "abandon_probability",
        "all_busy_probability",
        "mean_handovers_waiting",
        "mean_setups_waiting",
        "mean_busy",
    ),
    intro="The simulation plays your cell event by event, so it should match the exact Markov chain. Its "
    "distance from the paper’s limit is the limit’s own error.",
    formula_name="Limit",
)

REVIEW: Review = Review(
    "cell",
    CHECK,
    shown=lambda inputs: [each.name for each in _MEASURES],
    chart=_comparison,
    recommend=_recommend,
    assumptions=lambda _: _ASSUMPTIONS,
)
