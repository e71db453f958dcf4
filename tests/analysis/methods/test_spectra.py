import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from stresslab.analysis.methods import (
    basis_spectrum,
    harmonics,
    normalised_basis,
    transformant_coefficient,
    walsh_spectrum,
)
from stresslab.analysis.methods.spectra import walsh_basis
from stresslab.sessions.errors import InputError

ORDER = np.arange(1, 21)
beats_of_16 = arrays(np.float64, 16, elements=st.integers(-1000, 1000).map(float))


def series(amplitudes, phases, *, beats=1, points=128, shift=0.0):
    turns = np.arange(beats * points)[:, None] / points + shift
    return (amplitudes * np.cos(2 * np.pi * ORDER * turns + phases)).sum(axis=1)


@given(st.floats(0, 1), st.integers(1, 5))
def test_harmonics_come_back_wherever_the_beat_is_cut(shift, beats):
    amplitudes, phases = 1 / ORDER, 0.1 * (ORDER - 1)
    wave = 500 + 7 * series(amplitudes, phases, beats=beats, shift=shift)
    found = harmonics(wave, 0.8, beats=beats)
    assert found.amplitude == pytest.approx(amplitudes)
    assert found.phase_rad == pytest.approx(phases, abs=1e-8)


def test_harmonics_that_lag_the_first_by_a_known_time_give_that_delay():
    period_s, delay_s = 0.8, 0.05
    phases = np.where(ORDER > 1, -2 * np.pi * ORDER * delay_s / period_s, 0)
    found = harmonics(series(1 / ORDER, phases), period_s)
    assert found.phase_delay_s[1:] == pytest.approx(delay_s)
    assert found.group_delay_s[2:] == pytest.approx(delay_s)


def test_harmonics_past_the_band_or_the_samples_are_empty():
    wave = series(1 / ORDER, 0 * ORDER)
    assert np.isfinite(harmonics(wave, 0.5, highest_hz=11).amplitude).sum() == 5
    assert np.isfinite(harmonics(wave[::8], 0.5).amplitude).sum() == 7


def test_a_flat_beat_has_no_spectrum_and_an_absent_harmonic_no_phase():
    assert np.isnan(harmonics(np.full(64, 3.3), 1).amplitude).all()
    assert np.isnan(harmonics(series(ORDER == 1, 0 * ORDER), 1).phase_rad[1:]).all()


def test_walsh_functions_are_in_sequency_order():
    signs = ["".join("+" if cell > 0 else "-" for cell in row) for row in walsh_basis(8)]
    assert signs[:5] == ["++++++++", "++++----", "++----++", "++--++--", "+--++--+"]
    assert signs[-1] == "+-+-+-+-"


@given(beats_of_16)
def test_the_walsh_spectrum_keeps_the_energy(beat):
    assert (walsh_spectrum(beat) ** 2).sum() == pytest.approx((beat**2).sum())


def test_a_walsh_spectrum_of_100_samples_is_refused():
    with pytest.raises(InputError, match="got 100"):
        walsh_spectrum(np.ones(100))


def test_any_basis_can_be_used_even_one_that_is_not_orthogonal():
    basis = np.exp(-np.outer([0, 1, 3], np.linspace(0, 1, 20)))
    assert basis_spectrum(np.array([2, -1, 5]) @ basis, basis) == pytest.approx([2, -1, 5])


@given(beats_of_16.filter(np.any), beats_of_16)
def test_k_t_is_the_sources_formula_in_the_normalised_basis(reference, beat):
    basis = normalised_basis(reference)
    assert basis @ basis.T == pytest.approx(np.eye(16), abs=1e-9)
    assert basis[0] == pytest.approx(reference / np.linalg.norm(reference), abs=1e-9)
    first, *rest = basis @ beat
    if first > 1e-6:
        expected = np.sqrt(np.sum(np.square(rest))) / first
        assert transformant_coefficient(beat, reference) == pytest.approx(expected, abs=1e-9)
    elif first < -1e-6:
        assert np.isnan(transformant_coefficient(beat, reference))


def test_k_t_is_0_for_the_reference_at_any_gain_and_grows_with_the_departure():
    reference, other = series(ORDER == 1, 0 * ORDER), series(ORDER == 2, 0 * ORDER)
    beats = [40 * (reference + share * other) for share in (0, 0.1, 0.5)]
    assert transformant_coefficient(beats, reference) == pytest.approx([0, 0.1, 0.5], abs=1e-9)


@pytest.mark.parametrize("reference", [np.zeros(8), np.full(8, np.nan), np.ones(9)])
def test_a_reference_that_cannot_serve_is_refused(reference):
    with pytest.raises(InputError, match="reference"):
        transformant_coefficient(np.ones(8), reference)
