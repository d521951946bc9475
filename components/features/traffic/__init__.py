"""Bring your own traffic: the upload routes, and the panels that the pages share."""
