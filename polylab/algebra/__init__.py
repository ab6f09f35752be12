"""Named variables, exact linear expressions and inequalities; parsing and printing them."""
