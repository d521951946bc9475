"""One folder per model. No model imports another."""
