import math
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stresslab.acquisition.devices.catalogue import DEVICES
from stresslab.acquisition.devices.device import Chunk
from support.emulator import heartpy_pulse
from support.wire import FORMS, as_carried, nonin_frame, oximeter_frame

each_oximeter = pytest.mark.parametrize("name", ["nonin", "cms50d", "berrymed"])
PULSE = heartpy_pulse()[:250]


def frames(name):
    return [FORMS[name](wave, n / 100, n) for n, wave in enumerate(as_carried(PULSE, name))]


def decode(name, data, size=7):
    decoder = DEVICES[name].make_decoder([], None)
    chunks = (Chunk(data[at : at + size], 0.0) for at in range(0, len(data), size))
    return decoder, np.array([reading.values for c in chunks for reading in decoder.feed(c)])


@each_oximeter
@given(size=st.integers(1, 40), skipped=st.integers(1, 4))
def test_frames_are_found_however_the_stream_is_cut_and_wherever_it_starts(name, size, skipped):
    decoder, values = decode(name, b"".join(frames(name))[skipped:], size)

    assert values[:, 0].tolist() == as_carried(PULSE, name)[1:]
    assert decoder.bad_bytes == 5 - skipped


@pytest.mark.parametrize(
    ("name", "frame", "raised"),
    [
        ("nonin", nonin_frame(9, status=0x01), None),
        ("nonin", nonin_frame(9, status=0x40), "sensor_disconnected"),
        ("nonin", nonin_frame(9, status=0x20), "artefact"),
        ("nonin", nonin_frame(9, status=0x10), "out_of_track"),
        ("nonin", nonin_frame(9, status=0x08), "sensor_alarm"),
        ("cms50d", oximeter_frame(0, status=0x4F, bar=0x2F), None),
        ("cms50d", oximeter_frame(9, status=0x10), "finger_out"),
        ("cms50d", oximeter_frame(9, bar=0x10), "probe_error"),
        ("berrymed", oximeter_frame(9, status=0x10), "no_signal"),
        ("berrymed", oximeter_frame(9, status=0x20), "probe_unplugged"),
        ("berrymed", oximeter_frame(9, bar=0x10), "finger_out"),
        ("berrymed", oximeter_frame(0), "invalid_wave"),
    ],
)
def test_the_device_s_own_flags_mark_its_samples(name, frame, raised):
    decoder, values = decode(name, frame * 3)

    last = dict(zip(decoder.channels.names, values[-1], strict=True))
    assert [flag for flag in decoder.channels.flags if last[flag]] == ([raised] if raised else [])
    assert decoder.channels.flagged(values).tolist() == [bool(raised)] * 3


def test_the_pulse_rate_takes_its_top_bit_and_invalid_figures_are_missing():
    _, fast = decode("cms50d", oximeter_frame(9, pulse_bpm=150, spo2=96) * 3)
    _, unknown = decode("berrymed", oximeter_frame(9, pulse_bpm=255, spo2=127) * 3)

    assert fast[0, :3].tolist() == [9, 150, 96]
    assert all(map(math.isnan, unknown[0, 1:3]))


@each_oximeter
@pytest.mark.parametrize("position", range(5))
def test_a_frame_that_lacks_a_byte_is_the_only_one_lost(name, position):
    sent = frames(name)
    sent[50] = sent[50][:position] + sent[50][position + 1 :]

    decoder, values = decode(name, b"".join(sent))

    assert values[:, 0].tolist() == np.delete(as_carried(PULSE, name), 50).tolist()
    assert decoder.bad_bytes == 4


def test_a_frame_with_a_wrong_checksum_is_the_only_one_lost():
    corrupt = nonin_frame(7).replace(b"\x07", b"\x17")

    decoder, values = decode("nonin", nonin_frame(5) + corrupt + nonin_frame(9))

    assert (values[:, 0].tolist(), decoder.bad_bytes) == ([5, 9], 5)


@each_oximeter
@pytest.mark.parametrize("seed", range(5))
def test_random_bytes_do_not_become_samples(name, seed):
    sent = frames(name)
    sent.insert(50, random.Random(seed).randbytes(500))

    decoder, values = decode(name, b"".join(sent))

    assert values[:, 0].tolist() == as_carried(PULSE, name)
    assert decoder.bad_bytes == 500


@each_oximeter
@given(garbage=st.binary(max_size=60))
def test_every_byte_is_either_part_of_a_sample_or_counted(name, garbage):
    data = garbage + b"".join(frames(name))

    decoder, values = decode(name, data)

    assert 5 * len(values) + decoder.bad_bytes == len(data)
    assert values[-249:, 0].tolist() == as_carried(PULSE, name)[1:]


@pytest.mark.parametrize(
    ("form", "names"),
    [("bare", ["lines"]), ("nonin", ["nonin"]), ("cms50d", ["cms50d", "berrymed"])],
)
def test_no_format_is_mistaken_for_an_unlike_one(form, names):
    data = b"".join(frames(form))

    assert [name for name, device in DEVICES.items() if device.matches(data)] == names
    assert not any(device.matches(random.Random(0).randbytes(8000)) for device in DEVICES.values())
