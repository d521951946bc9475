"""The home page: eager and tolerant jobs on one server."""
