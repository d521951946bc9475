"""The worked examples."""

from waitfront.core.fields import Slider

from ...frame.page import Example

EXAMPLES = (
    Example(
        "database",
        "A database that thrashes",
        "A database gets 200 queries a second through a pool of 16 connections, and they fight over locks. "
        "Cut the pool to 10, and they finish sooner.",
        {
            "arrival_rate": 200,
            "mean_service": 0.01,
            "limit": 16,
            "service_scv": 19,
            "usl_contention": 0.1,
            "usl_coherency": 0.02,
            "job_name": "queries",
            "time_unit": "s",
        },
        ranges={"mean_service": Slider(0.001, 0.1, log=True)},
    ),
    Example(
        "inference",
        "An inference server",
        "A GPU answers a batch of requests almost as fast as one. With batches of 24, requests queue. Raise "
        "the limit to 46, and they finish sooner.",
        {
            "arrival_rate": 8,
            "mean_service": 1.2,
            "limit": 24,
            "service_scv": 1.5,
            "usl_contention": 0.05,
            "usl_coherency": 0.0005,
            "job_name": "requests",
            "time_unit": "s",
        },
        ranges={"mean_service": Slider(0.1, 10, log=True), "usl_coherency": Slider(0, 0.005, 0.0001)},
    ),
    Example(
        "two-classes",
        "Interactive and batch requests",
        "Chat requests share a GPU with batch requests that are five times as large. Let the urgent ones go "
        "first, and they hardly wait, while the batch requests wait a little longer.",
        {
            "arrival_rate": 4,
            "mean_service": 1.2,
            "limit": 18,
            "usl_contention": 0.05,
            "usl_coherency": 0.005,
            "urgent_share": 0.7,
            "urgent_size": 0.2,
            "job_name": "requests",
            "time_unit": "s",
        },
        tab="decide",
        ranges={"mean_service": Slider(0.1, 10, log=True)},
    ),
    Example(
        "reports",
        "A few huge reports",
        "One core builds reports, and a few are huge. With a limit of 2, small ones get stuck behind them. "
        "Raise the limit, and they slip past.",
        {
            "arrival_rate": 0.35,
            "mean_service": 2,
            "limit": 2,
            "service_scv": 19,
            "job_name": "reports",
            "time_unit": "s",
        },
        ranges={"mean_service": Slider(0.2, 20, log=True)},
    ),
    Example(
        "retry-storm",
        "A retry storm",
        "Traffic doubles for 20 seconds. Clients time out after 4 seconds and retry twice, and the service "
        "never recovers. Four small changes each cure it.",
        {
            "arrival_rate": 7,
            "mean_service": 0.1,
            "limit": 4,
            "timeout": 4,
            "retries": 2,
            "job_name": "requests",
            "time_unit": "s",
        },
        tab="time",
        ranges={"mean_service": Slider(0.01, 1, log=True)},
    ),
)
