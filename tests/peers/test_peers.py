"""The peers against the optima that prepack proves. They need the commands `prepack` and `minizinc`."""

import json
import shlex
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path
from typing import Any

import cpsat
import pytest
import scip
from instance import KNOWN_FIELDS, KNOWN_INNER_FIELDS
from protocol import run

ROOT = Path(__file__).resolve().parents[2]
SOLVERS = {"cpsat": cpsat.solve, "scip": scip.solve}

# Every rule of `prepack generate everyday`. Each is tried beside two others, on certain and on uncertain demand.
RULES = """
    supply reserve fixed_packs budget total_units overbuy min_order min_group_units loose_cost handling_cost
    pack_type_cost overstock_limit understock_limit presentation_minimum minimum max_types_per_store max_copies
    mix_groups ship_without_demand min_per_pack max_per_pack max_pack_weight on_hand item_costs decimal_demand scenarios
""".split()
SEEDS = range(2 * len(RULES))

Record = dict[str, Any]


def prepack(*words: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run(["prepack", *map(str, words)], capture_output=True, text=True)


def peer(name: str, *words: object, python_flags: tuple[str, ...] = ()) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, *python_flags, ROOT / "peers" / f"{name}.py", *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True)


def json_lines(text: str) -> list[Record]:
    return [json.loads(line) for line in text.splitlines()]


@pytest.fixture(scope="module")
def folder(tmp_path_factory: pytest.TempPathFactory) -> Path:
    return tmp_path_factory.mktemp("peers")


@cache
def tiny_instance(folder: Path, seed: int) -> tuple[Path, float | None]:
    """An instance under three rules, and its proven optimum. That is None if it is proven infeasible."""
    path = folder / f"tiny-{seed}.json"
    rules = {RULES[(seed + step) % len(RULES)] for step in [0, 1, 5 + seed // 3]}
    demand = "uncertain" if seed % 3 == 2 else "certain"
    shape = ["--stores", 2, "--colours", 2, "--sizes", 2, "--max-pack-types", 2, "--depth", 2]
    generated = prepack(
        "generate", "everyday", *shape, "--demand", demand, "--rules", ",".join(rules), "--seed", seed, "-o", path
    )
    assert generated.returncode == 0, generated.stderr
    fields = json.loads(path.read_text())
    # Small packs leave few designs, so that every solver has its proof at once.
    fields["capacities"] = [[2, 4], [3, 4], [4], [3]][seed % 4]
    # The generator obliges stores to take only items that sell better than these do.
    for rule in rules & {"understock_limit", "presentation_minimum"}:
        fields["items"][0][rule] = 1
    if "minimum" in rules:
        fields["stores"][0]["minimum"] = [0, 2, 0, 0]
    path.write_text(json.dumps(fields))

    plan = json.loads(prepack("race", path, "--json", "--threads", 1, "--work-limit", 2_000_000_000).stdout)
    assert plan["status"] in ["optimal", "infeasible"]
    return path, plan["objective"]


def assert_passes_check(instance: Path, line: Record) -> None:
    plan = instance.with_suffix(".plan.json")
    plan.write_text(json.dumps(line))
    checked = prepack("check", instance, plan)
    assert checked.returncode == 0, checked.stderr


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", SOLVERS)
def test_a_peer_proves_our_optimum_under_mixed_rules(
    name: str, seed: int, folder: Path, capsys: pytest.CaptureFixture[str]
) -> None:
    path, optimum = tiny_instance(folder, seed)
    run(SOLVERS[name], None, [str(path), "inf", str(seed), "1"])
    *news, last = json_lines(capsys.readouterr().out)
    if optimum is None:
        assert last["status"] == "infeasible" and not any("packs" in line for line in news)
        return
    assert last["status"] == "optimal"
    assert last["objective"] == pytest.approx(optimum, abs=1e-6)
    assert_passes_check(path, last)

    plans = [line for line in news if "packs" in line]
    costs = [line["objective"] for line in plans]
    bounds = [line["bound"] for line in news if "bound" in line]
    assert costs == sorted(set(costs), reverse=True) and costs[-1] == last["objective"]
    assert bounds == sorted(set(bounds)) and all(bound <= optimum + 1e-6 for bound in bounds)
    assert_passes_check(path, plans[0])


def test_the_tiny_instances_have_every_field_that_the_model_takes(folder: Path) -> None:
    seen = set()
    for seed in SEEDS:
        path, _ = tiny_instance(folder, seed)
        fields = json.loads(path.read_text())
        seen |= set(fields)
        for name in KNOWN_INNER_FIELDS.keys() & fields.keys():
            for record in fields[name] if isinstance(fields[name], list) else [fields[name]]:
                seen |= set(record)
    known = {field for names in [KNOWN_FIELDS, *KNOWN_INNER_FIELDS.values()] for field in names.split()}
    assert known - seen <= {"made_with", "past_sales", "price", "code", "size"}


def test_a_solution_of_our_mps_by_scip_is_read_as_an_optimal_plan(folder: Path) -> None:
    import pyscipopt

    for seed in SEEDS[::9]:
        path, optimum = tiny_instance(folder, seed)
        if optimum is None:
            continue
        prepack("convert", path, "-o", folder / "model.mps")
        model = pyscipopt.Model()
        model.hideOutput()
        model.readProblem(str(folder / "model.mps"))
        model.optimize()
        model.writeBestSol(str(folder / "model.sol"))
        report = prepack("report", path, folder / "model.sol", "--json")
        assert json.loads(report.stdout)["objective"] == pytest.approx(optimum, abs=1e-6), report.stderr


@pytest.mark.parametrize("name", SOLVERS)
def test_a_peer_sits_out_for_a_field_that_it_lacks_and_names_it(name: str, tmp_path: Path) -> None:
    def reason(instance: Record) -> str:
        (tmp_path / "instance.json").write_text(json.dumps(instance))
        [line] = json_lines(peer(name, tmp_path / "instance.json", 5).stdout)
        assert line["status"] == "skipped"
        return str(line["reason"])

    socks = json.loads((ROOT / "instances/socks.json").read_text())
    assert reason(socks | {"carbon_limit": 3}) == "its model has no carbon_limit"
    assert reason(socks | {"stores": [socks["stores"][0] | {"dock": 1}]}) == "its model has no stores.dock"
    assert reason(socks | {"uncertainty": {"distribution": "normal"}}) == "its model has no normal distribution"
    assert reason(socks | {"version": 2}) == "its model has no version 2"
    assert reason({"styles": [socks]}) == "its model is of one pre-pack style, and has no styles"
    assert "width" in reason(json.loads((ROOT / "instances/jewels.json").read_text()))


@pytest.mark.parametrize(("name", "package"), [("cpsat", "ortools"), ("scip", "pyscipopt")])
def test_a_missing_package_or_a_wrong_file_gets_one_line(name: str, package: str) -> None:
    # With -S, Python finds no installed package.
    without_package = peer(name, ROOT / "instances/socks.json", 5, python_flags=("-S",))
    with_a_table = peer(name, ROOT / "instances/tees.csv", 5)
    for ended, cause in [(without_package, f"pip install {package}"), (with_a_table, "as an instance's JSON")]:
        [message] = ended.stderr.splitlines()
        assert ended.returncode == 1 and ended.stdout == "" and cause in message


@pytest.mark.parametrize("name", [*SOLVERS, "gecode"])
def test_a_peer_without_time_claims_nothing(name: str) -> None:
    [line] = json_lines(peer(name, ROOT / "instances/socks.json", 0).stdout)
    assert line["status"] == "unknown"


@pytest.mark.parametrize("name", SOLVERS)
def test_a_peer_that_runs_out_of_time_ends_with_its_status_and_claims_no_false_bound(name: str, tmp_path: Path) -> None:
    # The optimum of a planted instance is 0, so no bound is worth a line.
    prepack("generate", "planted", "--stores", 20, "--sizes", 12, "-o", tmp_path / "planted.json")
    *news, last = json_lines(peer(name, tmp_path / "planted.json", 2).stdout)
    assert "status" in last and last.get("bound", 0) == 0
    assert all("packs" in line for line in news)


def test_gecode_streams_plans_and_sits_out_for_another_family(tmp_path: Path) -> None:
    path = Path(shutil.copy(ROOT / "instances/socks.json", tmp_path))
    *plans, last = json_lines(peer("gecode", path, "inf", 1, 1).stdout)
    assert last == {"status": "optimal"} and plans[-1]["objective"] == 18
    assert_passes_check(path, plans[0])
    [line] = json_lines(peer("gecode", ROOT / "instances/jewels.json", 5).stdout)
    assert line["status"] == "skipped" and "suitcase" in line["reason"]


@pytest.mark.parametrize("name", [*SOLVERS, "gecode"])
def test_a_peer_enters_as_an_engine_and_its_proof_is_kept_as_a_claim(name: str) -> None:
    program = shlex.join([sys.executable, str(ROOT / "peers" / f"{name}.py")])
    command = f"{name}={program} {{instance}} {{seconds}} {{seed}} {{threads}}"
    solved = prepack("solve", ROOT / "instances/socks.json", "--command", command, "--time-limit", 600, "--json")
    plan = json.loads(solved.stdout)
    [engine] = plan["engines"]
    assert (plan["status"], plan["objective"], engine["claimed_status"]) == ("feasible", 18, "optimal")
