"""The page for sizing a call centre, a trunk group or a worker pool."""
