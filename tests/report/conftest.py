from pathlib import Path

import pytest

EXAMPLE = Path(__file__).parents[2] / "examples" / "stable_sets.py"
HOSTILE = r"<script>alert(1)</script> a|b c_d_e 5% \x $y$ & `z` #{ 漢"


@pytest.fixture
def example():
    return EXAMPLE


@pytest.fixture
def hostile(tmp_path):
    """The stable set paper, with markup in every name, title and note."""
    text = EXAMPLE.read_text()
    for name in (
        *("stable-sets", "Cliques and odd holes in the stable set polytope", "stable-set"),
        *("clique", "K is maximal", "A false conjecture", "cliques-and-holes-suffice", "wheel-5"),
        *("edge", "x", "K", "The polytope has dimension n."),
    ):
        assert f'"{name}"' in text
        text = text.replace(f'"{name}"', repr(f"{name} {HOSTILE}"))
    file = tmp_path / "hostile.py"
    file.write_text(text)
    return file
