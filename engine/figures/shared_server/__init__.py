"""The shared server's figures."""
