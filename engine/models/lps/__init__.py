"""Limited processor sharing (Zhang and Zwart)."""
