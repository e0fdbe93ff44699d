import pickle

import pytest

import lmaass

PAGE = "https://www.lmfdb.org/ModularForm/GL2/Q/Maass/11.0.1.100.1"


@pytest.mark.parametrize("label", ["11.100", "11.0.1.100.1", PAGE])
def test_a_label_names_a_form_with_no_file(label):
    g = lmaass.form(label=label)
    assert g.label == pickle.loads(pickle.dumps(g)).label == "11.0.1.100.1"
    assert g == lmaass.form(level=11, r="11.810964") == lmaass.form(level=11, index=100)


def test_a_label_stands_in_for_a_file_that_does_not_exist(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert lmaass.form(PAGE) == lmaass.form("11.0.1.100.1")
    with pytest.warns(lmaass.Note, match=r"taking 3\.2 as the LMFDB's label.*form\(r='3\.2'\)"):
        assert lmaass.form("3.2").label == "3.0.1.2.1"
    with pytest.raises(lmaass.InputError, match=r"no file 8\.92, .*form\(r='8\.92'\)"):
        lmaass.form("8.92")
    (tmp_path / "3.2").write_text("r\n13.78\n")
    assert lmaass.form("3.2", level=1).label == "1.0.1.3.1"


def test_a_bad_label_is_refused():
    with pytest.raises(lmaass.InputError, match="squarefree"):
        lmaass.form(label="4.1")
    with pytest.raises(lmaass.NoUniqueFormError, match="number 2202"):
        lmaass.form(label="1.2203")
    with pytest.raises(lmaass.InputError, match="has level 2, but 3"):
        lmaass.form(label="2.1", level=3)


def test_only_the_forms_of_the_lmfdb_have_labels():
    assert [g.label for g in lmaass.find(8, level=2)] == ["2.0.1.1.1", "2.0.1.2.1"]
    assert lmaass.form(index=2500).label is None
    assert lmaass.form(level=5, character=4, r="4.8938", twin=1).label is None


def test_a_stored_form_has_its_label_and_those_of_its_rows(cli, tmp_path):
    rows = tmp_path / "list.csv"
    rows.write_text("label,r\nthird,13.78\nfirst,9.5337\nagain,13.7798\n")
    cli("survey", rows, "--to", 20, "--digits", 6, "--dir", tmp_path / "zeros")
    forms = list(lmaass.read_survey(tmp_path / "zeros"))
    assert [stored.labels for stored in forms] == [("first",), ("third", "again")]
    assert [stored.label for stored in forms] == ["1.0.1.1.1", "1.0.1.3.1"]
