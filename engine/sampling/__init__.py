"""Runs random replications, and turns them into estimates with confidence intervals."""
