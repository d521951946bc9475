"""The “Over time” tab: a surge or a day, on any page."""
