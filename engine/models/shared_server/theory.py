"""The methods and metrics that serve the papers' theory, not a decision."""

from ...metrics import Metric
from ...model import Method

METHODS: dict[str, Method] = {}
METRICS: dict[str, Metric] = {}
