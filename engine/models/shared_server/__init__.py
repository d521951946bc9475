"""Eager and tolerant jobs on one server (Chaudhary, Kavitha and Nair; Kavitha and Sinha)."""
