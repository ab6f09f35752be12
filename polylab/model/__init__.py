"""Mixed-integer sets, their relaxations and their hulls, in named variables."""
