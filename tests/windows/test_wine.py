"""prepack.exe under Wine, as scripts/test-windows sets it up."""

import http.client
import json
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path
from urllib.parse import urlsplit

import openpyxl
import pytest

EXE = os.environ["PREPACK_EXE"]
HOLD_OPEN = Path(os.environ["WINEPREFIX"]) / "drive_c/windows/system32/hold-open.exe"
INSTANCES = Path(__file__).parents[2] / "instances"
PATIENCE = 60
LONG_SOLVE = ["solve", "chain.json", "--engine", "milp", "--json", "--time-limit"]


def start(*words, program=EXE):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    return subprocess.Popen(["wine", program, *map(str, words)], text=True, **pipes)


def run(*words, code=0):
    process = start(*words)
    output, errors = process.communicate(timeout=PATIENCE)
    assert process.returncode == code, errors
    return errors if code else output


def running(least_threads=1):
    """How many copies of the program there are. Wine names a process after its thread, so the command line tells."""
    listing = subprocess.run(["ps", "-eww", "-o", "nlwp=,args="], capture_output=True, text=True).stdout
    rows = (line.replace("\\", "/").split(maxsplit=1) for line in listing.splitlines())
    return sum(EXE in command and int(threads) >= least_threads for threads, command in rows)


def a_worker_is_at_work():
    """A worker has a second thread once it has started up."""
    return running(least_threads=2) >= 2


def eventually(test):
    for _ in range(1200):
        if test():
            return
        time.sleep(0.05)
    pytest.fail("it never happened")


@pytest.fixture(autouse=True)
def in_a_folder_and_leaving_no_process(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # Wine's services are started here. If a test's program started them, they would keep its pipes open after its end.
    for command in (["wineserver", "--persistent"], ["wine", "wineboot"]):
        subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
    run("generate", "chain", "--stores", 200, "--colours", 4, "--sales", "-o", "chain.json")
    yield
    try:
        eventually(lambda: running() == 0)
    finally:
        subprocess.run(["wineserver", "--kill"])
        subprocess.run(["wineserver", "--wait"])


def test_the_example_is_raced_and_the_milp_solver_proves():
    assert json.loads(run("race", "example", "--time-limit", 2, "--json"))["objective"] is not None
    assert json.loads(run("solve", INSTANCES / "socks.json", "--engine", "milp", "--json"))["status"] == "optimal"


def test_a_workbook_is_read_and_replaced_under_any_name():
    Path("Größe 尺码").mkdir()
    shutil.copy(INSTANCES / "tees.xlsx", "Größe 尺码/Łódź.xlsx")
    for _ in range(2):
        run(
            "race",
            "Größe 尺码\\Łódź.xlsx",
            "--settings",
            INSTANCES / "tees.toml",
            "--time-limit",
            0.5,
            "-o",
            "Größe 尺码\\é.xlsx",
        )
    assert sorted(os.listdir("Größe 尺码")) == ["é.xlsx", "Łódź.xlsx"]
    assert "Supplier" in openpyxl.load_workbook("Größe 尺码/é.xlsx").sheetnames


def test_a_path_past_260_characters_is_written_and_replaced():
    folder = Path(*["a" * 60] * 4)
    folder.mkdir(parents=True)
    for seed in (1, 2):
        run("race", "example", "--work-limit", 999, "--seed", seed, "-o", folder / "plan.json")
        assert json.loads((folder / "plan.json").read_text())["seed"] == seed
    assert os.listdir(folder) == ["plan.json"]


def test_a_file_that_excel_holds_is_refused_and_no_plan_is_lost():
    Path("buy.xlsx").write_text("old")
    race = start(*LONG_SOLVE, 600, "-o", "buy.xlsx")
    eventually(a_worker_is_at_work)
    excel = start("buy.xlsx", program=HOLD_OPEN)
    assert excel.stdout.readline().strip() == "held"
    race.send_signal(signal.SIGINT)
    output, errors = race.communicate(timeout=PATIENCE)
    assert "open in another program" in errors and json.loads(output)["allocation"]
    assert "open in another program" in run("race", "example", "-o", "buy.xlsx", code=2)
    excel.communicate("\n")
    assert Path("buy.xlsx").read_text() == "old" and sorted(os.listdir()) == ["buy.xlsx", "chain.json"]


def test_the_time_limit_and_ctrl_c_end_a_solve_with_its_plan():
    assert json.loads(run(*LONG_SOLVE, 2))["ended"] == "time limit"
    race = start(*LONG_SOLVE, 600)
    eventually(a_worker_is_at_work)
    race.send_signal(signal.SIGINT)
    assert json.loads(race.communicate(timeout=PATIENCE)[0])["ended"] == "interrupted"


def test_a_killed_race_takes_its_workers_along():
    race = start("race", "chain.json", "--engines", "search,milp", "--threads", 1, "--time-limit", 600)
    eventually(a_worker_is_at_work)
    race.kill()
    eventually(lambda: running() == 0)


def test_the_page_is_served_and_plans():
    server = start("serve", "--no-open")
    url = urlsplit(server.stdout.readline().strip())

    def ask(method, path, body=None):
        connection = http.client.HTTPConnection(url.netloc)
        connection.request(method, url.path + path, body, {"Content-Type": "application/json"})
        return connection.getresponse().read()

    assert b"Make the plan" in ask("GET", "")
    for path, body in [("example", None), ("choices", '{"time_limit": "0.5"}'), ("plan", None)]:
        ask("POST", path, body)
    eventually(lambda: json.loads(ask("GET", "state"))["plan"])
    assert ask("GET", "download/buy-plan.xlsx").startswith(b"PK")
    server.send_signal(signal.SIGINT)
    assert server.wait(PATIENCE) == 0
