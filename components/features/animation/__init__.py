"""The moving queue: the method `events`, played in the browser."""
