"""The many-server queue's figures."""
