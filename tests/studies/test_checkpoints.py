import signal
import subprocess
import sys

import pytest

import vbcore as vb

SCRIPT = """
import os, signal, sys
import vbcore as vb

calls = [0]

def trial(rng):
    calls[0] += 1
    if sys.argv[2:] == ["kill"] and calls[0] == 25:
        os.kill(os.getpid(), signal.SIGKILL)
    return {"value": rng.random()}

vb.Study("s", trial, runs=40, seed=0).run(sys.argv[1], workers=1 if sys.argv[2:] else 2)
"""


class Trial:
    """Counts its calls, and is interrupted at call number `stop`."""

    __name__ = "trial"

    def __init__(self, stop=None, shift=0):
        self.calls, self.stop, self.shift = 0, stop, shift

    def __call__(self, rng):
        self.calls += 1
        if self.calls == self.stop:
            raise KeyboardInterrupt
        return {"value": rng.random() + self.shift}


def run(trial, folder=None, seed=0):
    return vb.Study("s", trial, runs=40, seed=seed).run(folder, workers=1, progress=False)


@pytest.fixture
def interrupted(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        run(Trial(stop=31), tmp_path)
    return tmp_path


def test_a_killed_script_resumes_on_two_workers_to_the_bytes_of_an_unbroken_study(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(SCRIPT)
    command = [sys.executable, script, tmp_path / "broken"]
    assert subprocess.run([*command, "kill"], capture_output=True).returncode == -signal.SIGKILL
    resumed = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "24/40" in resumed.stderr.split("]")[0]
    run(Trial(), tmp_path / "whole")
    for name in ("s.json", "s.csv.xz"):
        assert (tmp_path / "broken" / name).read_bytes() == (tmp_path / "whole" / name).read_bytes()


def test_resuming_computes_only_what_is_left_and_one_replay(interrupted):
    trial = Trial()
    assert run(trial, interrupted) == run(Trial())
    assert trial.calls == 10 + 1


@pytest.mark.parametrize(
    "damage",
    [lambda old: b"", lambda old: old[:-5], lambda old: old[:20] + bytes([old[20] ^ 1]) + old[21:]],
)
def test_a_damaged_chunk_is_computed_again(interrupted, damage):
    chunk = min(interrupted.glob("s.checkpoints/*.gz"))
    chunk.write_bytes(damage(chunk.read_bytes()))
    with pytest.warns(vb.VbcoreWarning, match=f"{chunk.name} is damaged"):
        assert run(Trial(), interrupted) == run(Trial())


def test_checkpoints_of_another_design_are_refused_by_name(interrupted):
    with pytest.raises(ValueError, match=r"s\.checkpoints.*seed was 0 and is now 1"):
        run(Trial(), interrupted, seed=1)


def test_checkpoints_of_an_unknown_design_are_refused_by_name(interrupted):
    (interrupted / "s.checkpoints" / "design.json").unlink()
    with pytest.raises(ValueError, match=r"cannot resume from .*s\.checkpoints"):
        run(Trial(), interrupted)


def test_checkpoints_of_other_code_are_refused_by_name(interrupted):
    with pytest.raises(ValueError, match=r"s\.checkpoints no longer follows from the code"):
        run(Trial(shift=1), interrupted)
