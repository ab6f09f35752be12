"""``python -m polylab``."""

from polylab.cli.main import run

if __name__ == "__main__":
    run()
