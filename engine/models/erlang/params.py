"""The inputs of the many-server queue."""

import math
from typing import Annotated

from pydantic import Field

from ...errors import Unstable
from ...params import Params


class ErlangParams(Params):
    """Poisson arrivals at identical servers; a caller who finds all busy waits."""

    arrival_rate: Annotated[float, Field(ge=0, le=1e9, title="Arrival rate")] = 10
    mean_service: Annotated[float, Field(ge=1e-9, le=1e9, title="Mean service time")] = 1
    servers: Annotated[int, Field(ge=1, le=1_000_000, title="Servers")] = 12

    def stable_load(self) -> float:
        """The offered load in erlangs, if the servers can carry it."""
        load = self.arrival_rate * self.mean_service
        if load >= self.servers:
            raise Unstable(
                f"{self.servers:,} servers cannot carry a load of {load:g}. "
                f"Use at least {math.floor(load) + 1:,} servers.",
                ["servers"],
            )
        return load
