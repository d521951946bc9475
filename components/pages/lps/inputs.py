"""The page's URL keys: the inputs of the questions that it asks."""

from typing import Annotated

from pydantic import Field

from waitfront import catalog, lps
from waitfront.fields import specs

METRICS = catalog.MODELS["lps"].metrics
MEASURED = specs(catalog.find("lps", "fit_speed").params)["measured"]


class LpsInputs(lps.PaperParams, lps.RegimeParams, lps.SimulationParams):
    # Empty at first, and short enough for a link.
    measured: Annotated[
        str, Field(max_length=2000, title=MEASURED.title, description=MEASURED.description)
    ] = ""
