"""From random replications to estimates with honest intervals."""
