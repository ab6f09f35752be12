import os
from pathlib import Path

import pytest

from polylab import Polyhedron, formats


@pytest.fixture
def peer_files():
    """The folder of public PORTA, cdd and lrs files, which are no part of this repository."""
    folder = os.environ.get("POLYLAB_PEER_FILES")
    if not folder:
        pytest.skip("POLYLAB_PEER_FILES is not set")
    return Path(folder)


@pytest.fixture
def remarks():
    return []


@pytest.fixture
def load(tmp_path, remarks):
    """Reads text, or bytes, as a file with the given suffix."""

    def read(suffix, content, **options):
        path = tmp_path / f"file{suffix}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return formats.read(path, tell=remarks.append, **options)

    return read


@pytest.fixture
def shape():
    """The vertices, rays and lines of a subject's hull, as sets of tuples."""

    def generators(subject):
        hull = subject if isinstance(subject, Polyhedron) else subject.hull()
        kinds = hull.vertices, hull.rays, hull.lines
        return tuple({tuple(point.values()) for point in kind} for kind in kinds)

    return generators
