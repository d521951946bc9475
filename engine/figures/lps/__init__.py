"""The figures of limited processor sharing."""
