import pytest

from counting.tracing import inputs


@pytest.fixture(autouse=True)
def few_inputs(request, monkeypatch):
    if "every_input" not in request.fixturenames:
        monkeypatch.setattr(inputs, "MOST_INPUTS", 100)


@pytest.fixture
def every_input():
    """Test a program on as many inputs as a user's call does."""
