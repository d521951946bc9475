"""What every page is made of: panels, controls, links, and the callback that draws."""
