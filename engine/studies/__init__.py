"""Many questions in one: sweeps, comparisons, sensitivity, and what a log or a forecast implies."""
