"""Small pieces of English that messages and reports share."""


def counted(number: int, noun: str, plural: str = "") -> str:
    """A number with its noun.

    >>> counted(1, "facet"), counted(2973, "vertex", "vertices")
    ('1 facet', '2,973 vertices')
    """
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
