import pickle
import shutil
from decimal import Decimal
from pathlib import Path

import pytest

import lmaass


def test_a_folder_gives_its_forms_and_true_zeros(survey_folder, f, true_zeros):
    survey = lmaass.read_survey(survey_folder)
    assert (survey.level, survey.r_min, survey.r_max) == (1, 0, 15)
    assert (survey.to, survey.digits) == (100, 6)
    forms = list(survey)
    assert [(g.parity, g.root_number, g.central_order) for g in forms[1:3]] == [
        ("odd", -1, 1),
        ("even", 1, 0),
    ]
    assert forms[2].r.overlaps(f.r)
    assert len(forms[2].zeros) == 56
    for true, zero in zip(true_zeros, forms[2].zeros, strict=False):
        assert true in zero
        assert zero.rad <= 1e-6
    zeros = sum(len(g.zeros) for g in forms)
    assert survey.verify() == lmaass.SurveyReport(True, 4, zeros, "certified", [], [])
    assert survey.verify().none_exceptional
    assert list(pickle.loads(pickle.dumps(survey))) == pickle.loads(pickle.dumps(forms))


def test_forms_are_read_one_by_one_and_past_damage(survey_folder, tmp_path):
    folder = shutil.copytree(survey_folder, tmp_path / "zeros")
    damaged = folder / "forms" / "00002.npy"
    damaged.write_bytes(damaged.read_bytes()[:-1] + b"\0")
    survey = lmaass.read_survey(folder)
    forms = iter(survey)
    assert next(forms).parity == "odd"
    with pytest.raises(lmaass.DamagedSurveyError, match=r"00002\.npy"):
        next(forms)
    assert [g.parity for g in forms] == ["even", "odd"]
    assert list(forms) == []
    report = survey.verify(threads=1)
    assert (report.complete, report.forms) == (False, 3)
    assert "00002.npy" in report.faults[0]


def test_a_folder_of_several_levels_gives_each_in_turn():
    data = Path(__file__).parents[2] / "crates" / "lmaass-cli" / "tests" / "data"
    survey = lmaass.read_survey(data / "survey-v2")
    assert (survey.level, survey.levels) == (None, ((2, Decimal("5.5")), (3, Decimal("5.5"))))
    assert [g.level for g in survey] == [2, 3, 3]
    assert survey.verify().complete
