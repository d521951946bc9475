"""Styles, icons and browser scripts."""
