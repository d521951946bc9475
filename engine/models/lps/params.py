"""The inputs of limited processor sharing."""

from typing import Annotated

from pydantic import Field

from ...params import Params


class LpsParams(Params):
    """One server of speed 1 that at most `limit` jobs share."""

    load: Annotated[float, Field(ge=0, le=1e6, title="Load")] = 0.9
    limit: Annotated[int | None, Field(ge=1, le=1_000_000, title="Concurrency limit")] = 10
    mean_service: Annotated[float, Field(ge=1e-9, le=1e9, title="Mean job size")] = 1
    arrival_scv: Annotated[float, Field(ge=0, le=1e6, title="Variability of arrivals")] = 1
    service_scv: Annotated[float, Field(ge=0, le=1e6, title="Variability of job sizes")] = 1
