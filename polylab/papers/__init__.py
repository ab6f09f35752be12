"""The built-in papers, a sub-package each."""
