"""The mobile cell's figures."""
