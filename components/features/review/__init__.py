"""The design review, for any page: scenarios, sensitivity, the report, and the user's own words."""
