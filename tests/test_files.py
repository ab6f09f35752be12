import pytest

from polylab import InputError
from polylab.files import read_text, write_text


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path):
    file = tmp_path / "kept.txt"
    write_text(file, "old")

    def pieces():
        yield "new"
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_text(file, pieces())
    assert (file.read_text(), list(tmp_path.iterdir())) == ("old", [file])


def test_a_link_is_written_through(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "real")
    write_text(tmp_path / "link", "text")
    assert (tmp_path / "real").read_text() == "text"


def test_binary_and_missing_files_get_our_error(tmp_path):
    (tmp_path / "binary").write_bytes(b"one\ntwo\0")
    with pytest.raises(InputError, match=r"binary:2: .*not a text file"):
        read_text(tmp_path / "binary")
    with pytest.raises(InputError, match="cannot write"):
        write_text(tmp_path / "missing" / "file", "")
