"""The region's figure under its former name."""

from waitfront.figures.shared_server.region import region_figure

__all__ = ["region_figure"]
