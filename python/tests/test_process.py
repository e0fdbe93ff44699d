"""Threads, signals, forks and imports. Each runs in an interpreter of its own."""

import importlib.metadata
import subprocess
import sys

import pytest

# A second thread can see the job's threads only if the job has released the GIL.
INTERRUPTED = """
import os, signal, threading, time
import lmaass

def threads():
    return len(os.listdir("/proc/self/task"))

def wait_until(condition):
    while not condition():
        time.sleep(0.01)

def press_ctrl_c():
    wait_until(lambda: threads() > 2)
    time.sleep(0.5)
    os.kill(os.getpid(), signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
f = lmaass.form(r="13.78")
wait_until(lambda: threads() == 1)
threading.Thread(target=press_ctrl_c).start()
try:
    {job}
except KeyboardInterrupt:
    print("interrupted")
{afterwards}
print(len(lmaass.scan(f).zeros))
"""


def output(script):
    # The timeout only turns a hang into a failure.
    command = [sys.executable, "-I", "-c", script]
    done = subprocess.run(command, capture_output=True, text=True, timeout=240)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


@pytest.mark.skipif(sys.platform != "linux", reason="it counts threads in /proc")
@pytest.mark.parametrize(
    ("job", "afterwards"),
    [
        ("lmaass.scan(f, 10**9, 10**9 - 1, digits=6)", "wait_until(lambda: threads() == 1)"),
        ("lmaass.find(980, start=900)", ""),
    ],
)
def test_the_gil_is_free_and_ctrl_c_ends_a_job_that_would_take_an_age(job, afterwards):
    assert output(INTERRUPTED.format(job=job, afterwards=afterwards)) == ["interrupted", "56"]


@pytest.mark.parametrize(
    "pool",
    ["multiprocessing.get_context('fork').Pool(2)", "multiprocessing.pool.ThreadPool(2)"],
)
def test_jobs_run_in_forked_processes_and_in_threads(pool):
    script = f"""
import multiprocessing.pool, lmaass
forms = lmaass.find(14)
with {pool} as pool:
    print(pool.map(lmaass.scan, forms) == [lmaass.scan(f) for f in forms])
"""
    assert output(script) == ["True"]


def test_numpy_and_mpmath_are_optional():
    script = """
import sys
sys.modules.update(numpy=None, mpmath=None, typing_extensions=None)
import lmaass
print(format(lmaass.scan(lmaass.form(index=3)).zeros[0], ".3f"))
"""
    assert output(script) == ["2.898"]


def test_the_wheel_is_abi3_and_has_its_licences_and_types(cli):
    wheel = importlib.metadata.distribution("lmaass")
    assert "-abi3-" in wheel.read_text("WHEEL")
    texts = {"NOTICE.md", "LGPL-3.0.txt", "GPL-3.0.txt", "LICENSE-MIT", "LICENSE-APACHE"}
    assert texts <= {file.name for file in wheel.files if (file.size or 0) > 1000}
    assert {"py.typed", "_core.pyi"} <= {file.name for file in wheel.files}
    assert cli("--version").split()[1] == wheel.version
