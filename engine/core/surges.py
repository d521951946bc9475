"""Each model's settings for a surge, by which shared code shapes, draws and describes one."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

Changes = dict[str, float]

OVERTIME = (
    "When {servers} leave, idle ones go first; a busy one finishes its {job} in overtime, and holds nobody "
    "up. If those {jobs} counted against the {servers} that stay, service would be worse."
)


@dataclass(frozen=True)
class Surges:
    """Every function takes the model's inputs."""

    editable: tuple[str, ...]  # the inputs that a user may change from step to step
    usual_length: Callable[[Any], float]  # of a surge that this system would feel
    # The changes to the inputs that lose a share of the capacity. A share of None means one server.
    weakened: Callable[[Any, float | None], Changes]
    measures: tuple[str, ...]  # the metrics to draw below the backlog
    lost: tuple[str, str] = ("abandon_probability", "{jobs}")  # the share that is lost, and of what
    load_title: str = "{Servers}’ worth of work arriving"
    queued: str = "{job}"  # the noun of the backlog
    # About how many times as long as in the approximation a real backlog takes to clear; 0 if it never lasts.
    lingers: float = 1.5
    # Whether more arrives than can be served, though the queue may be stable since it loses the rest.
    is_swamped: Callable[[Any], bool] = lambda params: False
    leaving: str = ""  # what becomes of the jobs of a server that leaves
    needed: str | None = None  # a metric for which the approximation is used if the exact method lacks it
    approximation: str = "an approximation that leaves out chance"  # what its `formula` is called


def fewer(count: int, share_lost: float | None) -> int:
    return max(count - (1 if share_lost is None else round(share_lost * count)), 1)


def speed_kept(share_lost: float | None) -> float:
    """The share of its speed that a lone server keeps in a failure. By default it is half."""
    return 0.5 if share_lost is None else 1 - share_lost


def fewer_servers(params: Any, share_lost: float | None) -> Changes:
    if params.servers == 1:
        return {"mean_service": params.mean_service / speed_kept(share_lost)}
    return {"servers": fewer(params.servers, share_lost)}
