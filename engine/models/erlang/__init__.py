"""Many servers and one queue (Fleming, Stolyar and Simon)."""
