import pickle
from fractions import Fraction

import pytest

import lmaass
from lmaass import InputError, LimitError, NoUniqueFormError


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda f: lmaass.form(r="abc"), InputError, "r must be a finite real number"),
        (lambda f: lmaass.form(r=float("nan")), InputError, "finite"),
        (lambda f: lmaass.form(r="1e999999"), InputError, "exponent"),
        (lambda f: lmaass.form(r="13.5"), NoUniqueFormError, "the nearest has r = 13.7797"),
        (lambda f: lmaass.form(r=13.78, index=3), InputError, "not both"),
        (lambda f: lmaass.form(index=0), InputError, "index must be at least 1"),
        (lambda f: lmaass.form(index=3.0), TypeError, "index must be an integer"),
        (lambda f: lmaass.form(level=10**30), LimitError, "level"),
        (lambda f: lmaass.form(level=1001), LimitError, "1000"),
        (lambda f: lmaass.form(parity="both"), InputError, "parity"),
        (lambda f: lmaass.form(fricke=0), InputError, "fricke"),
        (lambda f: lmaass.form(label=3), TypeError, "label"),
        (lambda f: lmaass.form(13.78), TypeError, r"form\(r=13.78\)"),
        (lambda f: lmaass.form("13.78"), InputError, r"form\(r='13.78'\)"),
        (lambda f: lmaass.form("absent.json"), FileNotFoundError, "absent.json"),
        (lambda f: lmaass.form(__file__), InputError, "test_errors.py: not a valid form file"),
        (lambda f: f.save("absent/form.json"), FileNotFoundError, "absent"),
        (lambda f: lmaass.scan("13.78"), TypeError, "expected a form"),
        (lambda f: lmaass.scan(f, 5, 10), InputError, "reversed"),
        (lambda f: lmaass.scan(f, None), TypeError, "to must be a real number"),
        (lambda f: lmaass.scan(f, True), TypeError, "not bool"),
        (lambda f: lmaass.scan(f, 10**5000), LimitError, "height"),
        (lambda f: lmaass.scan(f, digits=501), LimitError, "digits"),
        (lambda f: lmaass.scan(f, threads=0), InputError, "threads"),
        (lambda f: lmaass.scan(f, 1e6, max_memory="20M"), LimitError, "only 20 MiB"),
        (lambda f: lmaass.scan(f, max_memory="lots"), InputError, "500M"),
        (lambda f: lmaass.L(f, "half"), InputError, "complex number"),
        (lambda f: lmaass.L(f, "1/0+i"), InputError, "1/0 must be a finite"),
        (lambda f: lmaass.L(f, None), TypeError, "expected a number"),
        (lambda f: lmaass.scan(f, Fraction(1, 3)), InputError, "no finite decimal"),
        (lambda f: lmaass.L(f, 2, -1), InputError, "derivative"),
        (lambda f: lmaass.L_values(f, "12"), TypeError, "for one point"),
        (lambda f: lmaass.scan(f, f.r), TypeError, "not a ball"),
        (lambda f: lmaass.Z(f, 1j), TypeError, "real number"),
        (lambda f: lmaass.Z_values(f, 0, 1, 0), InputError, "step"),
        (lambda f: lmaass.coefficients(f, 10**7), LimitError, "coefficients"),
        (lambda f: lmaass.find(1000), LimitError, "980"),
        (lambda f: lmaass.bessel_k(1, 0), InputError, "x"),
        (lambda f: lmaass.bessel_k(-1, 1), InputError, "order"),
        (lambda f: lmaass.bessel_k(1, 1, digits=9001), LimitError, "9000"),
        (lambda f: lmaass.Ball(0, -1), InputError, "negative"),
        (lambda f: lmaass.read_survey("absent"), InputError, "not a survey"),
    ],
)
def test_bad_input_names_its_cause(f, call, kind, words):
    with pytest.raises(kind, match=words) as caught:
        call(f)
    assert caught.type is kind


def test_bad_input_is_a_value_error_that_can_cross_processes():
    with pytest.raises(ValueError, match="no form") as caught:
        lmaass.form(r="13.5")
    restored = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(restored, lmaass.Error)
    assert str(restored) == str(caught.value)


def test_a_note_is_a_warning_at_the_line_of_the_call(f):
    with pytest.warns(lmaass.Note, match="later digits") as caught:
        assert lmaass.form(r="13.779751351999") == f
    assert [warning.filename for warning in caught] == [__file__]
