"""What version 1 stored must open, whole, in every later release. Never change the files."""

import shutil
from pathlib import Path

import pytest

from stresslab.sessions import open_session
from stresslab.sessions.recording import Stretch


@pytest.fixture
def study(tmp_path):
    return shutil.copytree(Path(__file__).parent / "released" / "version-1", tmp_path / "study")


def test_a_finished_session_opens_whole(study):
    session = open_session(study / "007" / "01")
    info, recording = session.info, session.recording
    assert (info.participant, info.condition, info.status, info.seed) == (
        "007",
        "hot",
        "complete",
        1,
    )
    assert info.started_at.isoformat() == "2026-12-21T15:01:30.479065+00:00"
    assert (info.protocol_name, session.plan.false_alarm) == ("tiny", 0.05)
    assert (recording.rate_hz, recording.ppg.size, recording.time_s[-1]) == (25, 4006, 160.2)
    assert recording.ppg.sum() == pytest.approx(2011195.7342359636, rel=1e-12)
    assert [(phase.name, phase.role, round(phase.end_s)) for phase in recording.phases] == [
        ("rest", "baseline", 60),
        ("words", "load", 100),
        ("after", "recovery", 160),
    ]
    trials = [event for event in recording.events if event.kind == "response"]
    assert len(trials) == 8
    assert trials[1].details == {"congruent": False, "expected": "yellow", "correct": False}
    assert recording.excluded == (Stretch(150, 153, "coughed"),)


def test_a_journal_left_by_a_crash_opens_whole(study):
    session = open_session(study / "P02" / "01")
    assert (session.info.status, session.recording.ppg.size) == ("interrupted", 81)
    assert session.recording.ppg.sum() == pytest.approx(42190.696404698065, rel=1e-12)
    assert [(phase.name, round(phase.end_s, 1)) for phase in session.recording.phases] == [
        ("rest", 3.2)
    ]


def test_the_study_can_be_analysed(study, stresslab):
    result = stresslab("analyse", study / "007" / "01", "--no-report", "--json").json
    assert result["heart_rate_bpm"] == pytest.approx(76, abs=2)
    assert result["episodes"][0]["false_alarm"] == 0.05
    assert stresslab("cohort", study, "--no-report", "--jobs", 1, "--json").json["skipped"] == []
