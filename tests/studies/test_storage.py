import json
import lzma
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.studies.trials import moments, moments_study

VERSION_1 = Path(__file__).parent / "data"


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(VERSION_1, tmp_path / "results")


def test_version_1_still_opens_and_its_seeds_still_hold():
    study = moments_study()
    assert study.load(VERSION_1) == study.run(workers=1, progress=False)


def test_equal_studies_give_equal_bytes_and_leave_no_checkpoints(tmp_path):
    for name in "ab":
        moments_study().run(tmp_path / name, workers=1, progress=False)
    first, second = ({p.name: p.read_bytes() for p in (tmp_path / n).iterdir()} for n in "ab")
    assert first == second
    assert sorted(first) == ["moments.csv.xz", "moments.json"]


def test_the_files_can_be_used_without_vbcore():
    frame = pd.read_csv(VERSION_1 / "moments.csv.xz")
    description = json.loads((VERSION_1 / "moments.json").read_text())
    key = description["seeds"]["case_keys"]["short"]
    seeds = np.random.SeedSequence(description["design"]["seed"], spawn_key=(key, 4))
    mean = np.random.Generator(np.random.PCG64(seeds)).random(3).mean()
    assert frame.query("case == 'short' and run == 4")["mean"].item() == pytest.approx(mean, 1e-5)


def test_cases_in_another_order_are_the_same_design():
    study = moments_study()
    turned = moments_study(cases=dict(reversed(study.cases.items()))).load(VERSION_1)
    assert np.array_equal(turned["short"]["mean"], study.load(VERSION_1)["short"]["mean"])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"runs": 31}, "runs was 30 and is now 31"),
        ({"cases": {"short": {"n": 4}}}, r"cases\['short'\]\['n'\] was 3"),
        ({"cases": {"short": {"n": 3}}}, "was removed"),
    ],
)
def test_results_of_another_design_are_refused_by_name(folder, change, cause):
    with pytest.raises(ValueError, match=rf"moments\.json belongs to another design.*{cause}"):
        moments_study(**change).run(folder)


def test_results_of_other_code_are_refused_even_if_one_case_changed(folder):
    def changed(rng, n):
        return moments(rng, n) | ({"mean": 2.0} if n == 10 else {})

    changed.__name__ = "moments"
    with pytest.raises(ValueError, match=r"moments\.json no longer follows.*'mean' was"):
        moments_study(trial=changed).load(folder)
    assert len(moments_study(trial=changed).load(folder, check=False)) == 2


@pytest.mark.parametrize(
    ("name", "damage", "cause"),
    [
        ("moments.csv.xz", lambda old: old[:-20], "csv.xz is damaged"),
        ("moments.csv.xz", lambda old: lzma.compress(lzma.decompress(old)[:-2]), "checksum"),
        ("moments.json", lambda old: old[:50], "json is damaged"),
        ("moments.json", lambda old: old.replace(b'"columns"', b'"c"'), "json is damaged"),
        ("moments.json", lambda old: old.replace(b'version": 1', b'version": 2'), "version 2"),
    ],
)
def test_damaged_and_newer_files_are_refused(folder, name, damage, cause):
    (folder / name).write_bytes(damage((folder / name).read_bytes()))
    with pytest.raises(ValueError, match=cause):
        moments_study().load(folder)
