"""The inputs of the mobile cell, in any one time unit."""

from typing import Annotated

from pydantic import Field

from ...core import Help, NonNegative, OptionalShare, Params, Positive, RunParams, Share, Slider, Symbol
from ...decide.decision import Priced

MOST_CHANNELS = 1_000_000


class TrafficParams(Params):
    """Two Poisson streams of calls, and how each behaves while it waits for a channel."""

    setup_rate: Annotated[
        NonNegative,
        Field(title="New {jobs}", description="How many {jobs} start in this cell, {per_time}."),
        Symbol("λ_1"),
        Help(
            "{jobs} {per_time}", "Count first attempts in the busy hour, whether or not they got {a_server}."
        ),
        Slider(0, 150),
    ] = 70
    handover_rate: Annotated[
        NonNegative,
        Field(
            title="Handovers", description="How many {jobs} in progress move in from other cells, {per_time}."
        ),
        Symbol("λ_2"),
        Help(
            "{jobs} {per_time}",
            "Count the requests from neighbouring cells in the busy hour, failed ones too.",
        ),
        Slider(0, 100),
    ] = 30
    mean_service: Annotated[
        Positive,
        Field(title="{Job} length", description="How long {a_job} holds {a_server} here, on average."),
        Symbol("1/μ"),
        Help(
            "{time_units}",
            "Average the time until {a_job} ends or moves on to another cell, whichever is first.",
        ),
        Slider(0.1, 3, 0.05),
    ] = 1
    setup_patience: Annotated[
        Positive,
        Field(
            title="New {job} patience",
            description="How long a new {job} waits for {a_server}, on average, before it gives up.",
        ),
        Symbol("1/β_1"),
        Help("{time_units}", "How long a handset goes on trying before it shows “call failed”."),
        Slider(0.01, 2, log=True),
    ] = 0.5
    handover_patience: Annotated[
        Positive,
        Field(
            title="Handover patience",
            description="How long a handover can wait for {a_server}, on average, before it is dropped.",
        ),
        Symbol("1/β_2"),
        Help("{time_units}", "Divide the width of the overlap between two cells by the callers’ speed."),
        Slider(0.01, 2, log=True),
    ] = 0.125
    setup_retry_rate: Annotated[
        Positive,
        Field(
            title="Priority of new {jobs}",
            description="How often a waiting new {job} tries for {a_server}, compared with a handover.",
        ),
        Symbol("η_1"),
        Help("a weight", "Leave it at 1, and change the priority of handovers."),
        Slider(0.1, 100, log=True),
    ] = 1
    handover_retry_rate: Annotated[
        Positive,
        Field(
            title="Priority of handovers",
            description="How often a waiting handover tries for {a_server}, compared with a new {job}. Only "
            "the ratio of the two priorities matters.",
        ),
        Symbol("η_2"),
        Help(
            "a weight", "At 4, a handover is 4 times as likely as a new {job} to get the next free {server}."
        ),
        Slider(0.1, 100, log=True),
    ] = 4
    redial_probability: Annotated[
        Share,
        Field(
            title="Share that redial",
            description="The share of dropped handovers that are dialled again, and wait as new {jobs}.",
        ),
        Symbol("p"),
        Help("a share", "Of the {jobs} cut off while moving in, count those that are dialled again at once."),
        Slider(0, 1, 0.01),
    ] = 0.5

    @property
    def arrival_rate(self) -> float:
        return self.setup_rate + self.handover_rate

    @property
    def load(self) -> float:
        """The offered load in erlangs."""
        return self.arrival_rate * self.mean_service


class CellParams(TrafficParams):
    """Traffic at a cell. No channel is reserved, and none idles while a call waits."""

    servers: Annotated[
        int,
        Field(
            ge=1,
            le=MOST_CHANNELS,
            title="{Servers}",
            description="How many {jobs} the cell can carry at once.",
        ),
        Symbol("N"),
        Help("{servers}", "Count those that carry {jobs}, and leave out those kept for signalling."),
        Slider(1, 200),
    ] = 105


class _Targets(Params):
    max_setup_drop: Annotated[
        OptionalShare,
        Field(
            title="New {jobs}: drop at most",
            description="The share of new {jobs} that may be dropped. Redials count too, but never for more "
            "than the first attempts that have to wait.",
        ),
        Help("a share", "2% is usual: failing to connect annoys less than being cut off."),
        Slider(0.0001, 0.2, log=True),
    ] = None
    max_handover_drop: Annotated[
        OptionalShare,
        Field(title="Handovers: drop at most", description="The share of handovers that may be dropped."),
        Help("a share", "0.5% to 1% is usual, since each is a call cut off in mid-sentence."),
        Slider(0.0001, 0.2, log=True),
    ] = None


class DesignParams(Priced, _Targets, TrafficParams):
    """Traffic and a drop target for either class or both: how many channels does it need?"""


class AutoParams(_Targets, CellParams):
    """A cell, and the targets that its answer must be able to judge."""


class SimulationParams(RunParams, CellParams):
    """A cell, and how long to simulate it."""
