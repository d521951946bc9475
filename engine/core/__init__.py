"""What every part of the engine is written in: inputs, metrics, results, refusals and words."""
