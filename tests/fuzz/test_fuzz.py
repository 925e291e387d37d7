import os
import subprocess
import sys
from pathlib import Path


def test_the_properties_hold_with_bounds_checking_on():
    """Numba reads that setting once, as it starts."""
    properties = Path(__file__).with_name("properties.py")
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", properties],
        env=os.environ | {"NUMBA_BOUNDSCHECK": "1"},
        capture_output=True,
        text=True,
        timeout=480,
    )
    assert run.returncode == 0, run.stdout + run.stderr
