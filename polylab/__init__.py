"""Exact hulls of small mixed-integer sets, and checks of the theorems stated about them."""
