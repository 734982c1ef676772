import warnings

import pytest

from counting import read_instance


@pytest.fixture
def instance(tmp_path):
    """Read a file with this content, and return the instance and the warnings."""

    def run(content, **options):
        path = tmp_path / "input.csv"
        path.unlink(missing_ok=True)  # a new file is faster to write
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            return read_instance(path, **options), [str(warning.message) for warning in caught]

    return run
