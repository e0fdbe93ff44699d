import json
import pickle

import pytest

import lmaass


def test_a_twist_is_a_form_like_any_other(f, cli, tmp_path):
    g = f.twist("7.3")
    assert (g.level, g.character, g.parity, g.twisted_by, g.label) == (49, 30, "odd", "7.3", None)
    assert g.trust == "certified"
    assert not g.self_dual
    assert f.twisted_by is None
    printed = json.loads(cli("scan", "--r", "13.78", "--twist", "7.3", "--to", 2, "--format=json"))
    for zero, ball in zip(lmaass.scan(g, 2).zeros, printed["zeros"], strict=True):
        assert zero.overlaps(lmaass.Ball(ball["mid"], ball["rad"]))
    assert pickle.loads(pickle.dumps(g)) == g != g.dual() == f.twist("7.5")
    assert lmaass.form(r="13.78", twist=-4) == f.twist("4.3")
    assert f.twist(8) != f.twist(-8)
    assert f.twist(1) == f
    g.save(tmp_path / "twist.json")
    assert lmaass.form(tmp_path / "twist.json") == g


def test_a_family_has_the_values_and_zeros_of_its_members(f):
    family = lmaass.twists(f, (-4, 5), to=1)
    assert family.complete
    assert [own.discriminant for own in family] == [-4, -3, 1, 5]
    for own in family:
        assert own.nonzero
        assert own.value.overlaps(lmaass.L(f.twist(own.twist), 0.5))
        assert own.scan.complete
        assert own.scan.form == f.twist(own.discriminant)
    assert f"{family[0].scan.zeros[0]:.9f}" == "0.818229566"
    assert len(lmaass.twists(f, range(-4, 5))) == 3
    assert [own.twist for own in lmaass.twists(f, modulus=5)] == ["5.2", "5.3", "5.4"]
    assert pickle.loads(pickle.dumps(family))[0].twist == "4.3"


def test_bad_twists_are_refused(f):
    with pytest.raises(lmaass.InputError, match=r"induced by 4\.3"):
        f.twist("12.7")
    with pytest.raises(lmaass.InputError, match="not a fundamental discriminant"):
        f.twist(-1)
    with pytest.raises(TypeError, match="as a str"):
        f.twist(7.3)
    with pytest.raises(lmaass.InputError, match="either"):
        lmaass.twists(f)
    with pytest.raises(lmaass.LimitError):
        lmaass.twists(f, (1, 10**6))
