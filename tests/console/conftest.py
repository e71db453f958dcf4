import pytest

from support.bench import Bench
from support.emulator import Emulator, heartpy_pulse


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path)


@pytest.fixture
def sensor(tmp_path):
    """A real pulse from a sensor that claims 100 Hz, runs at 100.2 and delivers in bursts."""
    with Emulator(tmp_path, heartpy_pulse(), rate_hz=100.2) as emulator:
        yield emulator


@pytest.fixture(autouse=True)
def no_real_ports(monkeypatch):
    """What is plugged into this computer must not show in the set-up, or be chosen there."""
    monkeypatch.setattr("stresslab.console.widgets.setup_form.list_ports", list)
