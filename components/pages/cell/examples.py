"""The cell page's worked examples. Rates are per minute, and times in minutes."""

from waitfront.core.fields import Slider

from ...frame.page import Example

EXAMPLES = (
    Example(
        "busy-cell",
        "A busy city cell",
        "Handovers are calls that move in from the next cell. They cannot wait long, so more of them are "
        "dropped, despite their priority.",
        {"time_unit": "min", "servers": 105, "setup_rate": 70, "handover_rate": 30},
    ),
    Example(
        "motorway",
        "Beside a motorway",
        "Most calls arrive at speed as handovers, and can wait only two seconds. They mostly compete with "
        "each other, so more priority hardly helps: only channels do.",
        {
            "time_unit": "min",
            "servers": 40,
            "setup_rate": 10,
            "handover_rate": 60,
            "mean_service": 0.5,
            "handover_patience": 0.033,
        },
        ranges={"servers": Slider(1, 80), "setup_rate": Slider(0, 50), "mean_service": Slider(0.1, 1, 0.01)},
    ),
    Example(
        "stadium",
        "A stadium at half time",
        "New streams swamp the radio slots. High priority saves most of the streams that move in "
        "(handovers), while one new stream in four is dropped.",
        {
            "time_unit": "min",
            "job_name": "streams",
            "server_name": "radio slots",
            "servers": 120,
            "setup_rate": 145,
            "handover_rate": 10,
            "handover_patience": 0.25,
            "handover_retry_rate": 100,
        },
        ranges={"servers": Slider(1, 250), "setup_rate": Slider(0, 250), "handover_rate": Slider(0, 50)},
    ),
    Example(
        "satellite",
        "A small satellite beam",
        "Ships share a few circuits. A small system needs far more to spare than a large one: here 16 "
        "circuits, for calls that keep 9 busy.",
        {
            "time_unit": "min",
            "server_name": "circuits",
            "servers": 10,
            "setup_rate": 2,
            "handover_rate": 1,
            "mean_service": 3,
            "setup_patience": 1,
            "handover_patience": 0.5,
        },
        ranges={
            "servers": Slider(1, 30),
            "setup_rate": Slider(0, 5, 0.1),
            "handover_rate": Slider(0, 5, 0.1),
            "mean_service": Slider(0.5, 6, 0.1),
        },
    ),
)
