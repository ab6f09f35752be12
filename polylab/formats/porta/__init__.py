"""PORTA: its .poi and .ieq files, and what its commands compute."""
