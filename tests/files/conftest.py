import pytest

from counting import read_instance


@pytest.fixture
def instance(tmp_path):
    """Read a file with this content. Like any warning in the tests, one from a reader fails."""

    def run(content, **options):
        path = tmp_path / "input.csv"
        path.unlink(missing_ok=True)  # a new file is faster to write
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_instance(path, **options)

    return run
