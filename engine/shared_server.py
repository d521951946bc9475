"""One server shared by eager jobs, served at once or lost, and tolerant jobs, which queue."""

from typing import TYPE_CHECKING, Any

from .catalog import answer, find
from .models.shared_server.params import SharedServerParams as Params
from .models.shared_server.params import SimulationParams
from .models.shared_server.policy import gates as gates
from .models.shared_server.prices import PriceParams
from .models.shared_server.reach import threshold_policy as threshold_policy
from .models.shared_server.region import region_columns as region_columns
from .models.shared_server.targets import AutoParams as AutoParams
from .models.shared_server.targets import DesignParams, TargetParams
from .models.shared_server.transient import TransientParams
from .shortcuts import public_functions, shortcut

if TYPE_CHECKING:
    import polars as pl


formula = shortcut("shared_server", "formula")
exact = shortcut("shared_server", "exact")
simulate = shortcut("shared_server", "simulate")
design = shortcut(
    "shared_server",
    "design",
    "The best threshold policy for a target; for a delay and a blocking target, also the least speed.",
)
optimum = shortcut("shared_server", "optimum")
distribution = shortcut("shared_server", "distribution")
stress = shortcut("shared_server", "stress")
transient = shortcut("shared_server", "transient")
events = shortcut("shared_server", "events")


def region(params: Params | None = None, **inputs: Any) -> "pl.DataFrame":
    """What policies can achieve in the limit, a row per policy: frontier, far side, static curve and cloud.

    The columns are `family`, `threshold`, `p_below`, `p_above`, `blocking_probability`, `mean_number` and
    `mean_sojourn`.
    """
    return _over_policies("region", params, inputs)


def frontier(params: Params | None = None, **inputs: Any) -> "pl.DataFrame":
    """The policies that lose least for their delay: a row per `threshold`, `up_to` one if that is given.

    The other columns are `blocking_probability`, `mean_number` and `mean_sojourn`. They are the limit's
    unless `using="exact"`.
    """
    return _over_policies("frontier", params, inputs)


def _over_policies(method: str, params: Params | None, inputs: dict[str, Any]) -> "pl.DataFrame":
    """Run a method that compares policies. It ignores one policy's keywords, so `formula`'s can be reused."""
    varied = find("shared_server", method).varies
    taken = {name: value for name, value in inputs.items() if name not in varied}
    return answer("shared_server", method, params, **taken).frame()


__all__ = ["DesignParams", "Params", "PriceParams", "SimulationParams", "TargetParams", "TransientParams"]
__all__ += public_functions(globals())
