"""The worked examples."""

from ...frame.page import Example

EXAMPLES = (
    Example(
        "database",
        "A database that thrashes",
        "A few queries at once keep the disks and cores busy; too many fight over locks. Most queries are "
        "small and a few are huge, so the best pool size lies a little past the peak of throughput.",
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
    ),
    Example(
        "inference",
        "An inference server",
        "A GPU answers a batch of requests almost as fast as one. A small batch wastes it, and "
        "requests queue; past about 40 the batch itself slows everything down.",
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
    ),
    Example(
        "reports",
        "A few huge reports",
        "One core builds reports, most of them small and a few huge. With two workers the small ones are "
        "stuck behind the huge; with more they slip past.",
        {
            "arrival_rate": 0.35,
            "mean_service": 2,
            "limit": 2,
            "service_scv": 19,
            "job_name": "reports",
            "time_unit": "s",
        },
    ),
    Example(
        "retry-storm",
        "A retry storm",
        "A healthy service gets twice its traffic for 20 seconds. Clients time out after 4 seconds and retry "
        "twice, and it never recovers. Any of four small changes cures it.",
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
    ),
)
