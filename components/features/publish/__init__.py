"""A page or a lecture as one HTML file, whose sliders look up answers that were worked out beforehand."""
