"""Teaching from any page: lessons, guides, and the tools that build up an argument on a chart."""
