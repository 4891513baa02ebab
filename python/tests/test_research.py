"""Generating instances, benches and their analysis, and recommending a method."""

import json
import os
import shlex
import subprocess
import sys
import textwrap
import threading

import pandas
import prepack
import pytest

ONE_RUN_AT_A_TIME = {"work_limit": 20_000, "jobs": 1}
SCRIPT = """
    import prepack
    from moves import EXTRA
    print("the script runs")
    UNITS = 1

    def pack(instance):
        return [UNITS + EXTRA, 6 - UNITS - EXTRA, 0, 0, 0, 0]

    class Mine(prepack.Engine):
        def run(self, instance, seed, context):
            print("the engine runs")
            context.offer([pack(instance)])

    chain = prepack.generate("chain", stores=9)
    prepack.bench(chain, "results", engines=[Mine, "race"], work_limit=5_000, jobs=1, progress=print)
"""


class Fixed(prepack.Engine):
    smalls = prepack.Parameter(1, (0, 6))

    def run(self, instance, seed, context):
        context.offer([[self.smalls, 1, 1, 1, 1, 2 - self.smalls]])


@pytest.fixture(scope="module")
def chain():
    return prepack.generate("chain", stores=9)


def runs_in(folder):
    records = [json.loads(path.read_text()) for path in (folder / "runs").glob("*.json")]
    return {record["key"]["configuration"]["name"]: record["result"] for record in records}


def python(folder, *arguments):
    ended = subprocess.run([sys.executable, "-B", *arguments], cwd=folder, capture_output=True, text=True, timeout=120)
    return ended.stdout + ended.stderr


def test_generate_gives_the_command_lines_instances(tmp_path):
    for ours, flags in [
        (
            prepack.generate("chain", stores=5, capacities=[4, 6], sales=True, seed=3),
            "chain --stores 5 --capacities 4,6 --sales --seed 3",
        ),
        (prepack.generate("suitcase", "mix", size=9), "suitcase mix --size 9"),
        (prepack.generate("everyday", colors=2, rules=[]), "everyday --colours 2 --rules none"),
    ]:
        assert ours.to_dict() == json.loads(python(tmp_path, "-m", "prepack", "generate", *flags.split()))
    with pytest.raises(prepack.InputError, match="store: `chain` has no such option"):
        prepack.generate("chain", store=5)
    with pytest.raises(prepack.InputError, match="choose among chain"):
        prepack.generate("chains")


def test_a_bench_compares_own_engines_with_built_in_ones(chain, tmp_path):
    class Broken(prepack.Engine):
        def run(self, instance, seed, context):
            raise KeyError("lost")

    engines = [Fixed(smalls=2), "Fixed:smalls=0", Broken, "search", "race:engines=Fixed+bounds"]
    best_known = {chain.name: {"best": 1}}
    analysis = prepack.bench([chain], tmp_path, engines=engines, best_known=best_known, **ONE_RUN_AT_A_TIME)
    runs = runs_in(tmp_path)
    for name, engine in [("Fixed", Fixed(smalls=2)), ("Fixed:smalls=0", Fixed(smalls=0)), ("search", "search")]:
        alone = prepack.solve(chain, engine, threads=1, seed=1, work_limit=20_000)
        assert runs[name]["objective"] == alone.objective
    assert runs["race:engines=Fixed+bounds"]["state"] == "ok"
    assert runs["Broken"]["state"] == "no-plan" and "KeyError: 'lost' (at test_research.py" in runs["Broken"]["message"]

    assert len(pandas.DataFrame(analysis.table("overall"))) == 5
    assert "Fixed:smalls=0" in str(analysis) and analysis._repr_html_().count("<") == 2
    assert (
        prepack.analyse(tmp_path).tables
        == analysis.tables
        == prepack.analyse([tmp_path], all=True).tables | analysis.tables
    )
    assert prepack.analyse(tmp_path, best_known={chain.name: {"best": 2}}).tables != analysis.tables
    analysis.save(tmp_path / "bench.xlsx")
    analysis.save_latex(tmp_path / "paper")
    assert len(pandas.read_excel(tmp_path / "bench.xlsx", "Overall")) == 5 and list((tmp_path / "paper").glob("*.tex"))


def test_a_bench_takes_tables_examples_and_programs_and_needs_no_folder():
    table = pandas.DataFrame({"store": ["Leeds", "York"], "S": [2, 3], "M": [4, 6]})
    rules = {"capacities": [3], "max_pack_types": 1, "understock_cost": 10, "overstock_cost": 1}
    command = {"outside": shlex.join([sys.executable, "-c", "import json; print(json.dumps(dict(packs=[])))"])}
    lines = []
    prepack.bench([table, "example"], command=command, time_limit=30, jobs=1, progress=lines.append, **rules)
    assert len(lines) == 2 and "outside, seed 1: 150 in" in lines[0]
    with pytest.raises(prepack.InputError, match="independent: this job has no use"):
        prepack.bench("example", independent=True)


def test_a_script_without_a_guard_runs_once_and_only_its_engines_changes_make_runs_stale(tmp_path):
    def runs_made(source, extra=0):
        (tmp_path / "moves.py").write_text(f"EXTRA = {extra}")
        (tmp_path / "script.py").write_text(textwrap.dedent(source))
        printed = python(tmp_path, "script.py")
        assert printed.count("the script runs") == 1 and "crashed" not in printed and "Error" not in printed
        return [line.split(", ")[1] for line in printed.splitlines() if "seed 1" in line]

    assert runs_made(SCRIPT) == ["Mine", "race"]
    assert runs_made(SCRIPT.replace("UNITS = 1", "UNITS = 1\n\n    unused = 5  # Later lines move.")) == []
    assert runs_made(SCRIPT.replace("UNITS = 1", "UNITS = 2")) == ["Mine"]
    assert runs_made(SCRIPT.replace("0, 0, 0, 0]", "0, 0, 0, 0][::-1]")) == ["Mine"]
    assert runs_made(SCRIPT, extra=2) == ["Mine"]


def test_an_imported_engine_is_stale_once_a_module_that_it_imports_has_changed(tmp_path):
    (tmp_path / "method.py").write_text(textwrap.dedent(SCRIPT).partition("chain =")[0])
    bench = "import prepack, method; prepack.bench(prepack.generate('chain', stores=9), 'out', engines=method.Mine)"
    for extra, stored_runs in [(0, 1), (0, 1), (1, 2)]:
        (tmp_path / "moves.py").write_text(f"EXTRA = {extra}")
        assert python(tmp_path, "-c", bench) == "the script runs\n"
        assert len(os.listdir(tmp_path / "out/runs")) == stored_runs


def test_an_engine_that_a_run_could_not_load_is_refused_at_once(chain, tmp_path):
    (tmp_path / "moves.py").write_text("EXTRA = 0")
    (tmp_path / "unguarded.py").write_text(textwrap.dedent(SCRIPT))
    printed = python(tmp_path, "-c", "import unguarded")
    assert "Mine cannot be loaded in a process of its own" in printed and '__name__ == "__main__"' in printed
    locked = Fixed()
    locked.lock = threading.Lock()
    with pytest.raises(prepack.InputError, match="Fixed cannot be sent to a bench's processes"):
        prepack.bench(chain, engines=locked)


def test_recommend_ranks_own_engines_beside_built_in_ones(chain):
    advice = prepack.recommend(chain, engines=[Fixed, "search"], probe=0.3)
    assert (advice.engine, advice.to_dict()["reason"]) == ("search", advice.reason) and "Use search" in str(advice)
    assert [method["configuration"] for method in advice.ranking] == ["search", "Fixed"]
    fussy = type("Fussy", (Fixed,), {"problems": ["cargo"]})
    advice = prepack.recommend(chain, engines=[fussy, Fixed], time_limit=1, probe=0.3)
    assert (advice.engine, advice.sitting_out[0]["configuration"]) == ("Fixed", "Fussy")
