"""What Zhang and Zwart print in their Tables 1-3 and Figure 2. The mean job size is 1 throughout."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Entry:
    metric: str
    formula: float | None = None
    simulated: tuple[float, float] | None = None  # the value, and half the width of its 95% interval


@dataclass(frozen=True)
class PrintedCase:
    name: str
    inputs: dict[str, Any]
    entries: tuple[Entry, ...]


@dataclass(frozen=True)
class Exhibit:
    setting: str
    cases: tuple[PrintedCase, ...]
    remarks: tuple[str, ...]


_NAMES = {"h2": "H2", "lognormal": "lognormal", "h2star": "H2*", "bimodal": "bimodal"}
_UNBALANCED = (
    "The paper does not say which hyperexponential (H2) distribution it simulated. Theirs evidently "
    "differs from ours, so those rows need not agree: the average and the variability do not fix the answer."
)

_TABLE_1 = Exhibit(
    "Load 0.9, limit 20, variability 4 for arrivals and 8 for sizes.",
    tuple(
        PrintedCase(
            f"{_NAMES[gaps]} gaps, {_NAMES[sizes]} sizes",
            {
                "load": 0.9,
                "limit": 20,
                "arrival_scv": 4,
                "service_scv": 8,
                "arrival_law": gaps,
                "service_law": sizes,
            },
            (Entry("mean_number", 20.6474, number), Entry("delay_probability", 0.2059, delay)),
        )
        for gaps, sizes, number, delay in (
            ("h2", "h2", (20.5378, 0.3148), (0.2519, 0.0022)),
            ("h2", "lognormal", (20.6243, 0.2753), (0.2798, 0.0019)),
            ("h2", "h2star", (20.5642, 0.1619), (0.2066, 0.0014)),
            ("lognormal", "h2", (19.6028, 0.2957), (0.2334, 0.0020)),
            ("lognormal", "lognormal", (19.3615, 0.1894), (0.2562, 0.0017)),
            ("lognormal", "h2star", (19.5913, 0.2435), (0.1981, 0.0018)),
            ("h2star", "h2", (20.9429, 0.3561), (0.2676, 0.0027)),
            ("h2star", "lognormal", (21.1600, 0.2136), (0.2972, 0.0015)),
            ("h2star", "h2star", (20.8725, 0.2505), (0.2089, 0.0018)),
        )
    ),
    (_UNBALANCED,),
)

_TABLE_2 = Exhibit(
    "Poisson arrivals, load 0.95, limit 30, variability 19 for sizes.",
    tuple(
        PrintedCase(
            f"{_NAMES[sizes]} sizes",
            {"load": 0.95, "limit": 30, "service_scv": 19, "service_law": sizes},
            (Entry("mean_wait", 42.9278, wait), Entry("service_stretch", 15.7072, stretch)),
        )
        for sizes, wait, stretch in (
            ("h2", (42.1670, 2.0085), (15.7579, 0.0871)),
            ("lognormal", (37.2947, 1.6338), (15.9390, 0.0942)),
            ("h2star", (41.0397, 1.6116), (15.6039, 0.0851)),
            ("bimodal", (41.8724, 1.3550), (15.6162, 0.0958)),
        )
    ),
    (
        _UNBALANCED,
        "Nor does it define its bimodal distribution. Ours takes two values, 0.506 and 39.5, which each "
        "make up half of the work.",
    ),
)

_TABLE_3 = Exhibit(
    "Load 0.9, limit 10.",
    (
        PrintedCase(
            "Erlang-2 sizes",
            {"load": 0.9, "limit": 10, "service_scv": 0.5, "service_law": "erlang2"},
            (
                Entry("delay_probability", 0.3478, (0.3437, 0.0025)),
                Entry("mean_number", 8.2155, (8.2459, 0.0569)),
                Entry("mean_wait", 2.6151, (2.6591, 0.0466)),
                Entry("mean_time_in_service", 6.5132, (6.4958, 0.0146)),
            ),
        ),
        PrintedCase(
            "Erlang-2 gaps",
            {"load": 0.9, "limit": 10, "arrival_scv": 0.5, "arrival_law": "erlang2"},
            (
                Entry("delay_probability", 0.2580, (0.2436, 0.0026)),
                Entry("mean_number", 7.0000, (6.8441, 0.0555)),
                Entry("mean_wait", 2.0070, (1.8629, 0.0426)),
                Entry("mean_time_in_service", 5.7708, (5.6779, 0.0171)),
            ),
        ),
    ),
    (
        "With Erlang-2 sizes, the approximate chance of waiting is 0.9 to the 10th power. The printed "
        "0.3478 has its last two digits swapped.",
        "With Erlang-2 gaps, the paper takes their variability to be 1/1.8, but Erlang-2 has 1/2 at any "
        "rate. With 1/1.8 the approximation gives all four printed values.",
        "That case’s simulated time in service misses the exact value by more than its interval. It seems "
        "to be the average of each job’s time in service over its own size, which differs when arrivals are "
        "not Poisson.",
    ),
)

_FIGURE_2 = Exhibit(
    "Poisson arrivals, limit 15, lognormal sizes of variability 9.",
    tuple(
        PrintedCase(
            f"Load {load}",
            {"load": load, "limit": 15, "service_scv": 9, "service_law": "lognormal"},
            (Entry("mean_response"),),
        )
        for load in (0.5, 0.7, 0.8, 0.9, 0.95)
    ),
    ("The paper plots this comparison and prints no numbers for it.",),
)

EXHIBITS = {"table1": _TABLE_1, "table2": _TABLE_2, "table3": _TABLE_3, "figure2": _FIGURE_2}
