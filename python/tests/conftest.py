import json
import os
import subprocess
from pathlib import Path

import pytest
import sage_fields

import lmaass

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def cli():
    """Runs lmaass-cli, which `cargo build --release` has built, and returns its output."""
    program = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / "lmaass-cli"

    def run(*arguments):
        command = [program, *map(str, arguments)]
        return subprocess.run(command, check=True, capture_output=True, text=True).stdout

    return run


@pytest.fixture(scope="session")
def f():
    return lmaass.form(r="13.78")


@pytest.fixture(scope="session")
def true_zeros():
    """Those of `f` up to 40, to 40 decimals."""
    rows = (ROOT / "fixtures" / "zeros-13.78.csv").read_text().splitlines()[1:]
    return [lmaass.Ball(*row.split(",")[1:]) for row in rows]


@pytest.fixture(scope="session")
def survey_folder(cli, tmp_path_factory):
    folder = tmp_path_factory.mktemp("survey") / "zeros"
    cli("survey", "--r-max", 15, "--to", 100, "--digits", 6, "--dir", folder)
    return folder


@pytest.fixture(scope="session")
def sage():
    return sage_fields.load()


@pytest.fixture(scope="session")
def artin_file(tmp_path_factory):
    """The form with r = 0 whose L-function is ζ_K/ζ, for the field of x³ − 4x − 1."""
    a = [0, 1]
    for n in range(2, 601):
        p = next(p for p in range(2, n + 1) if n % p == 0)
        if p == n:
            a.append(sum((x**3 - 4 * x - 1) % p == 0 for x in range(p)) - 1)
        else:
            character = (pow(p, 114, 229) + 1) % 229 - 1
            a.append(a[p] * a[n // p] - (character * a[n // p**2] if n % p**2 == 0 else 0))

    def ball(mid, rad=0):
        return {"mid": str(mid), "rad": str(rad)}

    form = {"level": 229, "character": 228, "parity": "even", "r": ball(0), "trust": "assumed"}
    form["root_number"] = {"re": ball(0, 1), "im": ball(0, 1)}
    coefficients = [{"re": ball(value), "im": ball(0)} for value in a[1:]]
    path = tmp_path_factory.mktemp("artin") / "229.json"
    path.write_text(json.dumps({"format_version": 1, "form": form, "coefficients": coefficients}))
    return path
