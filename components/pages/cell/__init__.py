"""The page of the mobile cell."""
