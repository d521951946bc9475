"""Mathematics that more than one model needs."""
