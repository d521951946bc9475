"""What any page can have: each feature gives panels, which the page lists among its own."""
