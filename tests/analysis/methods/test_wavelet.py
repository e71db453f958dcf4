import numpy as np
import pytest

from stresslab.analysis.methods import wavelet_periods


def sine(hz, duration_s=30, rate_hz=100):
    return np.sin(2 * np.pi * hz * np.arange(round(duration_s * rate_hz)) / rate_hz)


@pytest.mark.parametrize("hz", [0.52, 0.8, 1.0, 1.67, 3.0, 4.8])
@pytest.mark.parametrize("rate_hz", [25, 100.2, 1000])
def test_the_period_of_a_sine_is_found(hz, rate_hz):
    found = wavelet_periods(1e5 + sine(hz, rate_hz=rate_hz), rate_hz)
    assert found.period_s[1:-1] == pytest.approx(1 / hz, rel=0.01)


def test_windows_are_8_s_long_and_2_s_apart():
    assert wavelet_periods(sine(1, 15), 100).time_s.tolist() == [4, 6, 8, 10]
    assert wavelet_periods(sine(1, 7.9), 100).period_s.size == 0


def test_a_second_harmonic_that_outweighs_the_first_is_not_taken_for_it():
    found = wavelet_periods(sine(1.1) + 2 * sine(2.2), 100)
    assert found.frequency_hz[found.energy.argmax(axis=1)] == pytest.approx(2.2, rel=0.05)
    assert found.period_s == pytest.approx(1 / 1.1, rel=0.03)


def test_a_change_of_rate_is_placed_in_time_even_across_blocks():
    found = wavelet_periods(np.append(sine(1, 610, 50), sine(2, 60, 50)), 50)
    assert found.period_s[found.time_s <= 606] == pytest.approx(1, rel=0.01)
    assert found.period_s[found.time_s >= 614] == pytest.approx(0.5, rel=0.01)


def test_only_the_windows_with_a_gap_have_no_period():
    wave = sine(1, 40)
    wave[2050:2100] = np.nan
    found = wavelet_periods(wave, 100)
    assert found.time_s[np.isnan(found.period_s)].tolist() == [18, 20, 22, 24]


@pytest.mark.parametrize("value", [0.1, np.nan])
def test_a_flat_or_missing_wave_has_no_period(value):
    assert np.isnan(wavelet_periods(np.full(2000, value), 100).period_s).all()
