import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from stresslab.console.widgets.braille import characters, trace
from stresslab.console.widgets.timeline import share_out


def drawn(x, y, columns, rows, **options):
    dots = trace(np.array(x, float), np.array(y, float), columns, rows, **options)
    return ["".join(row) for row in characters(dots)]


def test_level_lines_use_the_top_and_bottom_dots():
    assert drawn([0, 1], [1, 1], 3, 2) == ["⠉⠉⠉", "   "]
    assert drawn([0, 1], [0, 0], 3, 2) == ["   ", "⣀⣀⣀"]


def test_a_spike_of_one_sample_among_thousands_shows():
    y = np.zeros(10_000)
    y[1234] = 1
    assert drawn(np.linspace(0, 1, y.size), y, 2, 1) == ["⣇⣀"]


def test_no_line_is_drawn_across_a_gap():
    assert drawn([0, 0.1, 0.9, 1], [0] * 4, 3, 1, widest_step=0.2)[0][1] == " "
    assert drawn([0, 0.1, 0.5, 0.9, 1], [0, 0, np.nan, 0, 0], 3, 1)[0][1] == " "


@given(st.lists(st.floats(0, 86_400), min_size=1, max_size=300), st.integers(0, 250))
def test_the_timeline_fills_its_width_and_hides_no_phase_that_has_room(durations_s, width):
    widths = share_out(durations_s, width)
    assert sum(widths) == width
    assert min(widths) >= (len(durations_s) <= width)
