"""The Erlang page's worked examples."""

from waitfront.core.fields import Slider

from ...frame.page import Example

EXAMPLES = (
    Example(
        "help-desk",
        "A help desk",
        "The calls keep 48 agents busy. Six spare agents answer 80% within 20 s; with two spare, most "
        "callers wait longer.",
        {"server_name": "agents", "calls": 360, "mean_service": 240, "servers": 55, "lost_percent": None},
        ranges={"calls": Slider(0, 600, 5), "mean_service": Slider(30, 400, 5), "servers": Slider(1, 100)},
    ),
    Example(
        "web-chat",
        "A shop’s web chat",
        "Visitors leave after three minutes or so. That keeps the queue short even with no spare adviser, "
        "but one chat in eleven is lost. Breaks and training take 30% of paid time, so the roster is larger.",
        {
            "job_name": "chats",
            "server_name": "advisers",
            "when_busy": "gives_up",
            "calls": 200,
            "interval": "hour",
            "mean_service": 480,
            "patience": 180,
            "servers": 27,
            "answer_within": 60,
            "lost_percent": 3,
            "shrinkage_percent": 30,
        },
        ranges={"calls": Slider(0, 400, 5), "servers": Slider(1, 60)},
    ),
    Example(
        "trunks",
        "Phone lines, with redials",
        "A call that finds every line busy is lost, and half of those are dialled again. 111 lines would do "
        "if nobody redialled; the redials take two more.",
        {
            "server_name": "lines",
            "when_busy": "lost",
            "calls": 2000,
            "interval": "hour",
            "mean_service": 180,
            "servers": 111,
            "lost_percent": 2.5,
            "redial_probability": 0.5,
        },
        ranges={"calls": Slider(0, 3000, 20), "mean_service": Slider(30, 300, 5)},
    ),
    Example(
        "worker-pool",
        "A pool of web workers",
        "Requests keep 20 workers busy, and at most 10 may wait. So short a queue keeps the waits short, "
        "and it is the requests turned away that decide how many workers you need.",
        {
            "job_name": "requests",
            "server_name": "workers",
            "calls": 100,
            "interval": "second",
            "mean_service": 0.2,
            "servers": 22,
            "answer_within": 0.1,
            "service_level_percent": 90,
            "lost_percent": 0.1,
            "queue_limit": 10,
        },
        ranges={
            "calls": Slider(0, 200),
            "mean_service": Slider(0.01, 0.4, 0.01),
            "patience": Slider(0.05, 5, 0.05),
            "servers": Slider(1, 50),
            "answer_within": Slider(0, 1, 0.01),
            "max_mean_wait": Slider(0.01, 1, 0.01),
        },
    ),
)
