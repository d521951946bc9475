"""The mobile cell in a design review."""

from waitfront import cell
from waitfront.errors import TooLarge
from waitfront.models.cell.design import METRIC_OF, channels_by_limit
from waitfront.models.cell.params import MOST_CHANNELS, CellParams
from waitfront.models.cell.truncation import cut
from waitfront.results import Result

from ...features.review.profile import Comparison, Curve, Measure, Recommendation, Review, Target
from ...frame.wording import counted, sentence, strong
from . import solving
from .answer import channel_counts
from .figures import HANDOVERS, SETUPS
from .inputs import CellInputs

_HANDOVERS = Measure(HANDOVERS, "Handovers dropped", "share")
_SETUPS = Measure(SETUPS, "Setups dropped", "share")
_MEASURES = (_HANDOVERS, _SETUPS, Measure("all_busy_probability", "Time with all channels busy", "share"))
_UNCERTAIN = ("setup_rate", "handover_rate", "mean_service", "setup_patience", "handover_patience")


def _solve(inputs: CellInputs) -> Result:
    """Exactly where a request can afford it. The review says when it is the limit instead."""
    return cell.exact(inputs) if cut(inputs).states <= solving.QUICK_STATES else cell.formula(inputs)


def _targets(inputs: CellInputs) -> list[Target]:
    bounds = {metric: getattr(inputs, name) for name, metric in METRIC_OF.items()}
    return [Target(each, bound) for each in _MEASURES if (bound := bounds.get(each.metric)) is not None]


def _against_channels(inputs: CellInputs) -> Curve:
    counts = channel_counts(inputs)
    solved = solving.sweep([inputs.to(CellParams, servers=count) for count in counts])
    drops = {counts[place]: _HANDOVERS.of(result) for place, result in solved.items()}
    drops[inputs.servers] = now = _HANDOVERS.of(_solve(inputs))
    known = {count: share for count, share in sorted(drops.items()) if share is not None}
    return Curve(list(known), list(known.values()), None if now is None else (inputs.servers, now))


def _comparison(_: CellInputs) -> Comparison:
    title = "Each scenario, on the curve of what more or fewer channels would do for its handovers."
    channels = Measure("servers", "Channels").axis(hoverformat=",d")
    return Comparison(title, channels, _HANDOVERS.axis(rangemode="tozero"), _against_channels)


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
    found = _solve(best)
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

REVIEW = Review(
    solve=_solve,
    measures=lambda _: _MEASURES,
    targets=_targets,
    uncertain=lambda _: _UNCERTAIN,
    comparison=_comparison,
    recommend=_recommend,
    assumptions=lambda _: _ASSUMPTIONS,
)
