"""Files: PORTA, cdd and lrs, LP and MPS, and instances."""
