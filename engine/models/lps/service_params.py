"""The inputs that turn one server into a service: replicas, the order of the queue, and its clients."""

from typing import Annotated, Literal

from pydantic import Field

from ...core import Help, Labels, Params, Share, Slider

MOST_REPLICAS = 1000


class Replicas(Params):
    replicas: Annotated[
        int,
        Field(
            ge=1,
            le=MOST_REPLICAS,
            title="Replicas",
            description="Equal servers that share the load, each with its own limit, queue and speed curve.",
        ),
        Help("servers", "Count the instances, pods or processes behind the load balancer."),
        Slider(1, 16),
    ] = 1


class ServiceInputs(Replicas):
    order: Annotated[
        Literal["fifo", "lifo", "priority", "shortest", "srpt"],
        Field(
            title="Who goes next",
            description="Which waiting {job} takes a free place. Only “least work left” interrupts: a small "
            "arrival then takes the place of the {job} with most work left, which keeps its progress.",
        ),
        Help("a choice", "Most servers take the oldest. The last two choices must know each {job}’s size."),
        Labels(
            fifo="Oldest first",
            lifo="Newest first",
            priority="Urgent first",
            shortest="Smallest first",
            srpt="Least work left",
        ),
    ] = "fifo"
    urgent_share: Annotated[
        Share,
        Field(title="Share that is urgent", description="If there are any, each class has its own results."),
        Help("share", "Count the {jobs} that a person is waiting for, as opposed to batch work."),
        Slider(0, 1, 0.01),
    ] = 0
    urgent_size: Annotated[
        float,
        Field(
            ge=1e-3,
            le=1e3,
            title="Size of an urgent {job}",
            description="Its average size, compared with the others’. The average over all stays as it is.",
        ),
        Help("times another’s", "Time both kinds on an idle server, and divide."),
        Slider(0.01, 10, log=True),
    ] = 1
    max_wait: Annotated[
        float | None,
        Field(
            ge=0,
            le=1e12,
            title="Longest wait",
            description="The server rejects an attempt that has waited this long without starting.",
        ),
        Help("{time_units}", "It is your queue timeout. Keep it well under the clients’ own timeout."),
        Slider(0.1, 1000, log=True),
    ] = None
    routing: Annotated[
        Literal["least_loaded", "round_robin", "two_choices", "random"],
        Field(title="Routing", description="How the load balancer picks a replica for each attempt."),
        Help("a choice", "See your load balancer's policy. “Least connections” is the least loaded."),
        Labels(
            least_loaded="Least loaded",
            round_robin="Round robin",
            two_choices="Less loaded of two",
            random="Random",
        ),
    ] = "least_loaded"
    queue_limit: Annotated[
        int | None,
        Field(
            ge=0,
            le=1_000_000,
            title="Queue limit",
            description="The most {jobs} that may wait at each replica. Any more are rejected at once.",
        ),
        Help("{jobs}", "It is your cap on pending requests. Keep a full queue's wait under the timeout."),
        Slider(0, 100),
    ] = None
    timeout: Annotated[
        float | None,
        Field(
            ge=1e-9,
            le=1e12,
            title="Timeout",
            description="How long a client waits for the answer to one attempt before it gives up.",
        ),
        Help("{time_units}", "Read it from the client's settings, or from the proxy's if that is shorter."),
        Slider(0.1, 1000, log=True),
    ] = None
    cancel: Annotated[
        bool,
        Field(
            title="Cancel on timeout",
            description="Whether the server drops an attempt that has timed out, waiting or in service. "
            "If not, it finishes work that nobody is waiting for.",
        ),
        Help("yes or no", "Yes only if the server checks deadlines, or stops when the client hangs up."),
    ] = False
    retries: Annotated[
        int,
        Field(
            ge=0,
            le=20,
            title="Retries",
            description="The most further attempts that a client makes after a rejection or a timeout.",
        ),
        Help("attempts", "Read it from the client's settings. Many libraries retry by default."),
        Slider(0, 5),
    ] = 0
    retry_delay: Annotated[
        float,
        Field(
            ge=0,
            le=1e12,
            title="Delay before a retry",
            description="The pause between a failure and the first retry. It doubles with each retry.",
        ),
        Help("{time_units}", "It is the client's base or initial backoff."),
        Slider(0.01, 100, log=True),
    ] = 1
    jitter: Annotated[
        bool,
        Field(title="Jitter", description="Whether each delay is multiplied by a random number from 0 to 1."),
        Help("yes or no", "Yes if the client's backoff is randomised (“full jitter”)."),
    ] = True
    retry_budget: Annotated[
        float | None,
        Field(
            ge=0,
            le=20,
            title="Retry budget",
            description="The most retries for each new {job}, over all clients together. Up to 10 unused "
            "retries are saved for later.",
        ),
        Help("retries per {job}", "0.1 lets retries add a tenth to the traffic, and is a common choice."),
        Slider(0, 1, 0.01),
    ] = None

    @property
    def class_sizes(self) -> tuple[float, float]:
        """The mean size of the other jobs and of the urgent ones, over the mean size of all."""
        other = 1 / (1 - self.urgent_share + self.urgent_share * self.urgent_size)
        return other, other * self.urgent_size


SERVICE = tuple(ServiceInputs.model_fields)
CLASSES = ("other", "urgent")
