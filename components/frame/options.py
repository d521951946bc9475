"""The URL keys that every page shares. They word answers, probe them, and choose and grow the traffic."""

from typing import Annotated, Literal

from pydantic import Field

from waitfront.core import TIME_UNITS, Help, Labels
from waitfront.sensitivity import WrongBy
from waitfront.studies.growth import GrowthParams

WORDING = ("eager_name", "tolerant_name", "job_name", "server_name", "time_unit", "currency")
_OwnName = Annotated[
    str,
    Field(max_length=30),
    Help("words", "Use what your team says. It changes sentences, charts and reports, and no number."),
]


class Options(GrowthParams):
    eager_name: _OwnName = Field(
        default="eager",
        title="Your name for the impatient jobs",
        description="Your word for the jobs that are served at once or lost, such as “lookups”.",
    )
    tolerant_name: _OwnName = Field(
        default="tolerant",
        title="Your name for the patient jobs",
        description="Your word for the jobs that queue, such as “batch”.",
    )
    job_name: _OwnName = Field(
        default="", title="Your name for the jobs", description="Your word in the plural, such as “queries”."
    )
    server_name: _OwnName = Field(
        default="",
        title="Your name for the servers",
        description="Your word in the plural, such as “agents”.",
    )
    time_unit: Annotated[
        Literal["ms", "s", "min", "h", "days"] | None,
        Field(title="Time unit", description="The unit of your rates and times. No number is converted."),
        Labels(none="Not named", **{short: f"{word.title()}s" for short, word in TIME_UNITS.items()}),
        Help("a choice", "Choose the one that you measured in, and give every rate and time in it."),
    ] = None
    currency: Annotated[
        str,
        Field(max_length=8, title="Currency sign", description="It stands before every amount of money."),
        Help("a sign or a code", "Such as €, £ or CHF. No amount is converted."),
    ] = "$"
    wrong_by: WrongBy = 20
    source: Annotated[
        Literal["sliders", "log", "forecast"] | None,
        Field(title="Traffic from", description="Whether the page answers for its sliders or for your file."),
        Labels(none="Any file that was brought", sliders="The sliders", log="A log", forecast="A forecast"),
        Help("a choice", "Bringing a file sets it. A link does not hold the file, so send that with it."),
    ] = None
