"""The page of limited processor sharing."""
