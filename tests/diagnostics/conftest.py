import pytest


@pytest.fixture
def ax():
    """Axes that belong to no window."""
    from matplotlib.figure import Figure

    return Figure().add_subplot()
