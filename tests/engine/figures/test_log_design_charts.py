"""The charts of a design on a log."""

import waitfront
from support.files import SAMPLES
from waitfront import catalog
from waitfront.figures.log_design import over_time_figure, settings_figure
from waitfront.studies.log_words import leading


def test_a_target_is_a_guide_that_neither_hovers_nor_is_exported():
    found = waitfront.read_log(SAMPLES / "requests.csv").design("lps", max_mean_response=5, replicas=4)
    metric, targets = leading(found), catalog.recommendation(found).targets
    by_limit = settings_figure(found, "limit", "Limit", metric, targets)
    for figure in (by_limit, over_time_figure(found, metric, targets)):
        [target] = [trace for trace in figure["data"] if trace["name"] == "Target"]
        # The CSV export leaves out a line of two points that does not hover.
        assert (target.get("hoverinfo"), target["mode"], target["y"]) == ("skip", "lines", [5, 5])
