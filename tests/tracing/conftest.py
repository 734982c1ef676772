import pytest

from counting.tracing import input_families


@pytest.fixture(autouse=True)
def few_inputs(request, monkeypatch):
    if "every_input" not in request.fixturenames:
        monkeypatch.setattr(input_families, "MOST_INPUTS", 100)


@pytest.fixture
def every_input():
    """Test a program on as many inputs as a user's call does."""
