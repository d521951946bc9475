"""The home page's worked examples. Their tests hold the numbers that the stories quote."""

from waitfront.core.fields import Slider

from ...frame.page import Example

_IN_TIME = {"delay_axis": "mean_sojourn"}
_SLOW_RANGES = {
    "tolerant_arrival_rate": Slider(0.01, 1.2, 0.01),
    "tolerant_service_rate": Slider(0.2, 2, 0.01),
    "max_mean_sojourn": Slider(1, 100, log=True),
}

EXAMPLES = (
    Example(
        "chat",
        "Lookups and batch jobs",
        "Lookups start at once or are lost, and batch jobs queue for the same server. Lower the threshold "
        "to trade lost lookups for faster batch jobs.",
        _IN_TIME | {"eager_name": "lookups", "tolerant_name": "batch jobs", "time_unit": "s"},
    ),
    Example(
        "voice",
        "Voice and data",
        "Two-minute calls and downloads share a radio link of 12 channels. Admit every call, and downloads "
        "pile up without end; any threshold keeps them moving.",
        {
            **_IN_TIME,
            "eager_name": "calls",
            "tolerant_name": "downloads",
            "time_unit": "min",
            "eager_load": 0.6,
            "eager_places": 12,
            "eager_service_rate": 6,
            "tolerant_arrival_rate": 0.3,
            "tolerant_service_rate": 0.6,
            "threshold": 5,
        },
        ranges=_SLOW_RANGES | {"tolerant_arrival_rate": Slider(0.01, 0.7, 0.01)},
    ),
    Example(
        "workshop",
        "Walk-ins and repairs",
        "A bicycle mechanic takes every walk-in for whom there is room, and a repair takes 6 hours. Type 3 "
        "as the threshold: 26% of walk-ins are lost instead of 14%, but a repair takes under 3 hours.",
        {
            **_IN_TIME,
            "eager_name": "walk-ins",
            "tolerant_name": "repairs",
            "time_unit": "h",
            "eager_load": 0.5,
            "eager_places": 2,
            "sharing": "ps",
            "eager_service_rate": 12,
            "tolerant_arrival_rate": 0.4,
            "tolerant_service_rate": 1,
            "threshold": None,
        },
        ranges=_SLOW_RANGES | {"eager_places": Slider(1, 10)},
    ),
    Example(
        "reports",
        "Searches and reports",
        "A database must lose at most 5% of its searches, and finish a report in 1.5 s. No policy does both "
        "today. With a threshold it must be 9% faster; admitting everyone, 17%.",
        {
            **_IN_TIME,
            "eager_name": "searches",
            "tolerant_name": "reports",
            "time_unit": "s",
            "eager_load": 0.5,
            "eager_places": 8,
            "sharing": "ps",
            "eager_service_rate": 500,
            "tolerant_arrival_rate": 2,
            "tolerant_service_rate": 4,
            "threshold": 4,
            "max_mean_sojourn": 1.5,
            "max_blocking": 0.05,
        },
        tab="decide",
        ranges={"tolerant_arrival_rate": Slider(0.1, 5, 0.05), "tolerant_service_rate": Slider(1, 10, 0.1)},
    ),
)
