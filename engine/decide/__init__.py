"""Turns targets into a recommendation, for any model and any source of traffic.

A model describes its choice in a `Decision`. `search` finds the cheapest setting with a quick method and
verifies it with the best one, and a `Recommendation` is what every front end prints.
"""
