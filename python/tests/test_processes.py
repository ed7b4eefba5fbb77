"""Threads, forks and signals. The timeouts only turn a hang into a failure."""

import subprocess
import sys
import textwrap

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses fork and /proc")

PRELUDE = """
import math, os, random, signal, threading, time, npp
draw = random.Random(1)
hard = [draw.getrandbits(90) for _ in range(90)]
def split(threads=None):
    return npp.partition(hard, budget=3e6, threads=threads)
def thread_count():
    return len(os.listdir("/proc/self/task"))
def wait_for(holds):
    while not holds():
        time.sleep(0.001)
"""


def output(code):
    command = [sys.executable, "-W", "error", "-c", PRELUDE + textwrap.dedent(code)]
    result = subprocess.run(command, capture_output=True, timeout=60, check=False)
    assert (result.returncode, result.stderr) == (0, b"")
    return result.stdout.decode().strip()


def test_every_thread_and_every_fork_gets_the_same_split():
    code = """
        from concurrent.futures import ThreadPoolExecutor
        first = split()
        with ThreadPoolExecutor(4) as pool:
            same = all(other == first for other in pool.map(split, [1, 2, 3, None]))
        wait_for(lambda: thread_count() == 1)
        if os.fork() == 0:
            os._exit(split() != first)
        print(same, os.wait()[1])
    """
    assert output(code) == "True 0"


def test_python_runs_during_a_search_and_ctrl_c_ends_it_and_its_threads():
    code = """
        def interrupt():
            wait_for(lambda: thread_count() > 2)
            os.kill(os.getpid(), signal.SIGINT)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Thread(target=interrupt).start()
        try:
            npp.partition(hard, 7, time=math.inf)
        except KeyboardInterrupt:
            wait_for(lambda: thread_count() == 1)
            print("interrupted")
    """
    assert output(code) == "interrupted"


def test_the_programs_own_handler_runs_and_the_search_goes_on():
    code = """
        calls = []
        signal.signal(signal.SIGALRM, lambda *_: calls.append(thread_count()))
        signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
        result = npp.partition(hard, 7, budget=2e7)
        signal.setitimer(signal.ITIMER_REAL, 0)
        print(max(calls) > 1, result == npp.partition(hard, 7, budget=2e7))
    """
    assert output(code) == "True True"


def test_no_signal_handler_is_set():
    code = """
        def caught():
            status = open("/proc/self/status")
            with status:
                line = next(line for line in status if line.startswith("SigCgt"))
            # The C library keeps the signals from 32 up for its threads.
            return int(line.split()[1], 16) % 2**31
        before = caught()
        split()
        print(caught() == before)
    """
    assert output(code) == "True"


def test_the_interpreter_can_exit_during_a_search():
    code = """
        search = lambda: npp.partition(hard, 7, time=math.inf)
        threading.Thread(target=search, daemon=True).start()
        wait_for(lambda: thread_count() > 2)
        print("done")
    """
    assert output(code) == "done"
