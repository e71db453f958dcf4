import subprocess
import sys

import pyarrow.parquet as pq

from support.emulator import heartpy_pulse


def test_the_command_writes_each_method_that_is_asked_for(stresslab, tmp_path):
    path = tmp_path / "pulse.csv"
    path.write_text("\n".join(map(str, heartpy_pulse())), encoding="utf-8")
    options = ["--rate", 100, "--out", tmp_path, "--no-report", "--json"]
    result = stresslab("analyse", path, "--with", "rhythm,shape,components", *options).json
    assert result["rhythm_zones"] == []
    assert len(result["shape"][0]["harmonics"]["amplitude"]) == 20
    assert [len(row["profile"]) for row in result["components"]] == [15, 15]
    for name in ("rhythm", "shape", "components"):
        assert pq.read_table(tmp_path / f"{name}.parquet").num_rows > 5


def test_a_method_that_is_not_asked_for_is_not_even_imported():
    script = """
import sys
from stresslab.acquisition.simulators.rhythms import normal
from stresslab.analysis import Settings, analyse
analyse(normal(duration_s=20).recording, Settings(methods=("components",)))
print(*sys.modules)
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    loaded = {name.rpartition(".")[2] for name in ran.stdout.split() if "stresslab" in name}
    assert "components" in loaded
    assert not loaded & {"rhythm", "wavelet", "shape", "report"}
