"""The work that these tests interrupt would take hours, so a test that passes has stopped it."""

import multiprocessing
import os
import re
import signal
import threading
import time
from pathlib import Path

import pytest

import stg2_lab

pytestmark = pytest.mark.filterwarnings("ignore::stg2_lab.Note")
HOURS = 36_000


@pytest.fixture(autouse=True)
def ctrl_c_raises():
    """A shell starts background jobs with SIGINT ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def send_when(condition, number=signal.SIGINT):
    """The sender is a Python thread, which could not run if the work held the GIL."""

    def send():
        try:
            wait_until(condition)
        finally:
            os.kill(os.getpid(), number)

    threading.Thread(target=send, daemon=True).start()


def has_worked(seconds):
    start = time.process_time()
    return lambda: time.process_time() > start + seconds


def threads():
    return len(os.listdir("/proc/self/task"))


def test_ctrl_c_during_improvement_keeps_the_best_plan(network):
    plan = stg2_lab.solve(network)
    send_when(has_worked(0.5))
    with pytest.raises(KeyboardInterrupt) as raised:
        stg2_lab.improve(plan, HOURS)
    assert raised.value.plan.verify()
    assert len(raised.value.plan.lightpaths) < len(plan.lightpaths)
    assert stg2_lab.solve(network).listing() == plan.listing()


@pytest.mark.parametrize(
    "work",
    [lambda large: stg2_lab.solve(large, "ch-r-dp"), lambda large: stg2_lab.bound(large, effort=10**6)],
    ids=["solve", "bound"],
)
def test_ctrl_c_ends_the_work_and_its_threads(work):
    before = threads()
    large = stg2_lab.generate(nodes=600)
    send_when(has_worked(0.3))
    with pytest.raises(KeyboardInterrupt) as raised:
        work(large)
    assert not hasattr(raised.value, "plan")
    wait_until(lambda: threads() <= before)


def test_the_users_own_handler_decides_the_exception(network):
    def give_up(*_):
        raise TimeoutError

    before = signal.signal(signal.SIGUSR1, give_up)
    send_when(has_worked(0.2), signal.SIGUSR1)
    with pytest.raises(TimeoutError):
        stg2_lab.solve(network, improve=HOURS)
    signal.signal(signal.SIGUSR1, before)


def test_ctrl_c_ends_a_grid_and_leaves_no_child(network):
    variant = f'[variant.long]\nfrom = "ch-plus"\nset.improve_seconds = {HOURS}\n'
    Path("grid.toml").write_text(f'variants = ["long"]\n{variant}[[instance]]\npath = "{network}"\n')
    send_when(Path("out/store/grid.json").exists)
    with pytest.raises(KeyboardInterrupt):
        stg2_lab.run("grid.toml", "out", time_limit=2 * HOURS)
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)


def test_no_signal_is_caught_or_ignored_that_was_not_before(clique):
    def dispositions():
        return re.findall(r"Sig(?:Ign|Cgt):.*", Path("/proc/self/status").read_text())

    before = dispositions()
    stg2_lab.solve(clique, moves=10).save("clique.plan")
    assert dispositions() == before
    for number in [signal.SIGTERM, signal.SIGHUP]:
        assert not int(before[1].split()[1], 16) >> (number - 1) & 1


def test_a_forked_child_solves_after_its_parent_has(network):
    plan = stg2_lab.solve(network)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(stg2_lab.solve, [network]).get(120).listing() == plan.listing()
