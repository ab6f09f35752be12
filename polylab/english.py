"""Small pieces of English that messages and reports share."""


def counted(number: int, noun: str, plural: str = "") -> str:
    """A number with its noun.

    >>> counted(1, "facet"), counted(2973, "vertex", "vertices")
    ('1 facet', '2,973 vertices')
    """
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def sentence(text: str, end: str = ".") -> str:
    """A phrase with a full stop, and a capital unless it begins with a symbol.

    >>> sentence("the rank is 3"), sentence("x[1] is free.")
    ('The rank is 3.', 'x[1] is free.')
    """
    word = text.partition(" ")[0].rstrip(",:;")
    is_word = word.isalpha() and (
        len(word) > 2 or word in ("a", "an", "at", "in", "it", "no", "on")
    )
    return (text[0].upper() + text[1:] if is_word else text).rstrip(".") + end
