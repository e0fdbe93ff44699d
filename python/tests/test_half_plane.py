"""Values of the form itself, and its picture."""

import json
import pickle
import struct
from decimal import Decimal

import pytest

import lmaass


def test_values_are_those_of_the_command_line(f, cli):
    printed = json.loads(cli("eval", "--r", "13.78", "--at", "0.3+0.01i", "--format", "json"))
    expected = lmaass.Ball(**printed["values"][0]["value"]["re"])
    for z in ["0.3+0.01i", 0.3 + 0.01j, "1000000.3+1/100i"]:
        value = lmaass.value_at(f, z)
        assert value.real.overlaps(expected)
        assert value.imag == 0
        assert value.trust == "certified"
    assert pickle.loads(pickle.dumps(value)).trust == "certified"


def test_values_are_invariant(f):
    values = lmaass.values_at(f, ["0.1+0.2i", -2 + 4j, 1j], digits=40)
    assert values.complete
    assert len(values) == 3
    assert values[0].real.rad <= Decimal("1e-40")
    assert values[0].real.overlaps(values[1].real)
    assert not values[0].real.overlaps(values[2].real)
    assert len(lmaass.values_at(f, [])) == 0


def test_bad_points_are_refused(f):
    with pytest.raises(lmaass.InputError, match="upper half-plane"):
        lmaass.value_at(f, 0.5)
    with pytest.raises(lmaass.LimitError, match="1e-12"):
        lmaass.value_at(f, 1e-13j)
    with pytest.raises(TypeError, match="use value_at"):
        lmaass.values_at(f, "1i")


def test_a_picture_is_saved_in_either_format(f, tmp_path):
    lmaass.plot(f, tmp_path / "f.png", size=(90, 60), window=(-1, 1, 0, "1.5"))
    png = (tmp_path / "f.png").read_bytes()
    assert png.startswith(b"\x89PNG")
    assert struct.unpack(">II", png[16:24]) == (90, 60)
    lmaass.plot(f, str(tmp_path / "f.svg"), size=[90, 60])
    assert "r = 13.779751" in (tmp_path / "f.svg").read_text(encoding="utf-8")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["f.png", "f.svg"]


def test_a_refused_picture_leaves_the_file_alone(f, tmp_path):
    path = tmp_path / "f.png"
    path.write_text("old")
    for error, keywords in [
        (lmaass.InputError, {"window": (1, -1, 0, 1)}),
        (lmaass.LimitError, {"size": (9000, 100)}),
        (lmaass.LimitError, {"size": (8000, 8000), "max_memory": "100M"}),
        (TypeError, {"size": 100}),
    ]:
        with pytest.raises(error):
            lmaass.plot(f, path, **keywords)
    with pytest.raises(lmaass.InputError, match="must end in"):
        lmaass.plot(f, tmp_path / "f.jpg")
    with pytest.raises(FileNotFoundError):
        lmaass.plot(f, tmp_path / "missing" / "f.png")
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]
