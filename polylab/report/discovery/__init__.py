"""Conjectured formulas as terminal text, JSON, LaTeX, or a family file."""
