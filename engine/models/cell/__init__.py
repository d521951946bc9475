"""A mobile cell, where call setups and handovers compete for channels (Fleming, Stolyar and Simon)."""
