"""Engines that are written in Python, in races and as outside programs."""

import _thread
import ast
import json
import runpy
import shlex
import signal
import subprocess
import sys
import textwrap
import threading
from pathlib import Path

import numpy
import prepack
import pytest

EXAMPLE = Path(__file__).parents[2] / "examples/heuristic.py"
TEES = Path(__file__).parents[2] / "instances/tees.json"
Annealing = runpy.run_path(str(EXAMPLE))["Annealing"]
REPEATABLE = {"threads": 1, "work_limit": 100_000}
TINY = {
    "max_pack_types": 1,
    "capacities": [3, 4],
    "understock_cost": 10,
    "overstock_cost": 0.5,
    "items": [{"name": "S"}, {"name": "M"}],
    "stores": [{"name": "Leeds", "demand": [2, 4]}, {"name": "York", "demand": [3, 5]}],
}


@pytest.fixture(scope="module")
def endless():
    """An instance that no race proves."""
    return prepack.generate("chain", stores=60, colours=3, sales=True)


def engine_that(step, **attributes):
    """A class of engine whose whole method is `step(instance, context)`."""

    def run(self, instance, seed, context):
        step(instance, context)

    return type("Mine", (prepack.Engine,), {"run": run, **attributes})


def row_of(plan, name="Mine"):
    return next(row for row in plan.engines if row["name"] == name)


def test_the_example_has_at_most_30_lines_of_code():
    source = EXAMPLE.read_text()
    after_docstring = source.splitlines()[ast.parse(source).body[0].end_lineno :]
    assert len([line for line in after_docstring if line.strip() and not line.strip().startswith("#")]) <= 30


def test_the_example_comes_near_the_search_and_repeats_exactly():
    ratios = []
    for seed in range(4):
        instance = prepack.generate("chain", stores=30, seed=seed)
        first, again = (prepack.solve(instance, Annealing, seed=seed, threads=1, work_limit=200_000) for _ in range(2))
        assert (first.winner, first.packs, first.engines[0]["work"]) == (
            "Annealing",
            again.packs,
            again.engines[0]["work"],
        )
        assert prepack.check(instance, first).objective == first.objective
        ratios.append(first.objective / prepack.solve(instance, "search", **REPEATABLE).objective)
    assert max(ratios) < 1.15


def test_the_example_never_fails_under_generated_rules():
    plans = [
        prepack.solve(prepack.generate("everyday", stores=8, seed=seed), Annealing, threads=1, work_limit=20_000)
        for seed in range(20)
    ]
    assert not [plan.engines for plan in plans if plan.engines[0]["ended"] == "failed"]
    assert sum(plan.objective is not None for plan in plans) >= 17


@pytest.mark.parametrize(
    "offer",
    [
        lambda instance, context: context.offer([[1, 2]]),
        lambda instance, context: context.offer(pack for pack in [[1, 2]]),
        lambda instance, context: context.offer(numpy.array([[1, 2]]), numpy.array([[2], [3]])),
        lambda instance, context: context.offer(packs=[(1, 2)], allocation=[[2], [3]]),
        lambda instance, context: context.offer({"packs": [[1, 2]]}),
        lambda instance, context: context.offer(prepack.Allocator(instance).plan([[1, 2]])),
    ],
)
def test_a_plan_is_offered_in_any_form(offer):
    objectives = []
    plan = prepack.solve(TINY, engine_that(lambda *given: objectives.append(offer(*given))))
    assert (objectives, plan.objective, plan.allocation, plan.winner) == ([0.5], 0.5, [[2], [3]], "Mine")


def test_an_engine_reads_the_instance_and_the_race(endless):
    seen = {}

    def watch(instance, context):
        seen.update(stores=len(instance.demand), types=instance.max_pack_types, rules=instance.rules)
        while not context.is_over:
            seen.update(best=context.best, used=context.limit_used, bound=context.bound)
            context.spend(3_000)

    plan = prepack.race(endless, engines=[engine_that(watch), "search"], **REPEATABLE)
    assert (seen["stores"], seen["types"], seen["rules"]) == (60, 4, endless.rules)
    assert prepack.check(endless, seen["best"]).objective == seen["best"].objective >= plan.objective
    assert seen["bound"] <= plan.bound and 0.5 < seen["used"] <= 1 and plan.winner == "search"
    prepack.race(endless, engines=[engine_that(watch), "search"], independent=True, **REPEATABLE)
    assert seen["best"] is None
    assert len(prepack.race(TINY, engines=[Annealing, "all"]).engines) == len(prepack.race(TINY).engines) + 1


@pytest.mark.parametrize(
    ("source", "field"),
    [
        ("example:suitcase", "placements"),
        ("example:cargo", "containers"),
        (prepack.generate("season", styles=2, stores=5, seed=1), "styles"),
    ],
)
def test_the_other_families_have_their_own_fields(source, field):
    known = prepack.race(source, **REPEATABLE)
    seen = []

    def repeat(instance, context):
        seen.append(instance.problem)
        context.offer(**{field: getattr(known, field)})

    plan = prepack.race(source, engines=[engine_that(repeat), Annealing], **REPEATABLE)
    assert (plan.objective, plan.winner, seen) == (known.objective, "Mine", [known.to_dict()["problem"]])
    assert prepack.solve(source, Annealing).engines[0]["reason"] == f"its method is not for a {seen[0]} instance"


def test_a_seasons_packs_are_allocated_too():
    season = prepack.generate("season", styles=2, stores=5, rules=["budget"], seed=1)
    known = prepack.race(season, **REPEATABLE)
    packs_alone = [{"packs": style["packs"]} for style in known.styles]
    engine = engine_that(lambda instance, context: context.offer(styles=packs_alone))
    assert prepack.solve(season, engine, threads=1, work_limit=500_000).objective <= 1.02 * known.objective


def test_an_engine_sits_out_with_its_reason():
    picky = engine_that(lambda instance, context: instance.require_only("supply"))
    row = row_of(prepack.solve(TINY, picky, handling_cost=1))
    assert (row["ended"], row["reason"]) == ("skipped", "its method has no handling_cost")
    assert row_of(prepack.solve(TINY, picky))["ended"] == "finished"


def test_parameters_come_from_the_class_the_constructor_or_set():
    class Tuned(prepack.Engine):
        steps = prepack.Parameter(3, (1, 9))
        heat = prepack.Parameter(0.5)
        move = prepack.Parameter("swap", choices=["swap", "shift"])
        restarts = prepack.Parameter(False)

        def run(self, instance, seed, context):
            seen.append((self.steps, self.heat, self.move, self.restarts))

    seen = []
    engine = Tuned(steps=5, name="tuned")
    assert (
        prepack.solve(TINY, engine, set={"heat": -2, "move": "shift", "restarts": True}).engines[0]["name"] == "tuned"
    )
    prepack.solve(TINY, engine)
    assert seen == [(5, -2.0, "shift", True), (5, 0.5, "swap", False)]
    for bad, message in [
        (lambda: Tuned(steps=10), "`steps` must be a whole number from 1 to 9"),
        (lambda: Tuned(step=1), "unknown parameter `step`"),
        (lambda: prepack.solve(TINY, engine, set={"move": "hop"}), "`move` must be one of swap, shift"),
        (lambda: prepack.Parameter(1, (-1, 1)), "from 0 up"),
    ]:
        with pytest.raises(prepack.InputError, match=message):
            bad()


@pytest.mark.parametrize(
    ("engines", "message"),
    [
        ([prepack.Engine], "needs a method run"),
        ([print], "expected a name, or a class derived from prepack.Engine"),
        ([Annealing, Annealing()], "two engines are named `Annealing`"),
        ([Annealing(name="search")], "give yours another"),
        ([Annealing(name="a,b")], "only letters"),
        ([engine_that(print, problems=["retail"])], "the families are prepack"),
    ],
)
def test_an_engine_that_cannot_race_is_refused(engines, message):
    with pytest.raises(prepack.InputError, match=message):
        prepack.race(TINY, engines=engines)


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        (lambda instance, context: 1 / 0, "ZeroDivisionError: division by zero"),
        (lambda instance, context: sys.exit(3), "SystemExit: 3"),
        (lambda instance, context: context.offer([[1, 2]]), "packs[0] has 2 entries for 18 items"),
        (lambda instance, context: context.offer([], [[]]), "allocation has 1 rows for 60 stores"),
        (lambda instance, context: context.offer(pack=[]), "a prepack plan needs `packs`"),
    ],
)
def test_an_exception_stops_the_engine_alone_and_shows_its_traceback(endless, step, cause, caplog):
    plan = prepack.race(endless, engines=[engine_that(step), "search"], independent=True, **REPEATABLE)
    row = row_of(plan)
    assert (plan.winner, row["ended"]) == ("search", "failed")
    assert cause in row["reason"] and "(at test_engine.py:" in row["reason"]
    assert cause in plan.notes[-1] and "Traceback" in plan.notes[-1] and plan.notes[-1] in caplog.text


def spin(instance, context):
    while True:
        pass


@pytest.mark.parametrize("limit", [{"time_limit": 0.5}, {"work_limit": 50_000}])
def test_an_engine_that_never_checks_is_interrupted_and_starves_no_other(endless, limit):
    plan = prepack.race(endless, engines=[engine_that(spin, share=1000), "search"], threads=1, **limit)
    assert row_of(plan)["ended"] == "stopped" and plan.to_dict()["ended"].endswith("limit")
    assert "work_limit" in limit or plan.winner == "search"
    for thread in threading.enumerate():
        if thread.name == "Mine":
            thread.join(10)
            assert not thread.is_alive()


def test_ctrl_c_ends_a_race_with_the_engines_best_plan(endless):
    def interrupt(instance, context):
        context.offer([])
        _thread.interrupt_main()
        spin(instance, context)

    signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt) as caught:
        prepack.solve(endless, engine_that(interrupt), time_limit=600)
    assert caught.value.result.winner == "Mine"


@pytest.mark.parametrize("step", ["time.sleep(600)", "allocator.cost([])", "context.best"])
@pytest.mark.parametrize("start", ["race(0.1)", "threading.Thread(target=race, args=[600], daemon=True).start()"])
def test_the_interpreter_exits_while_an_engine_still_runs(step, start):
    script = f"""
        import prepack, threading, time
        running = threading.Event()
        class Stubborn(prepack.Engine):
            def run(self, instance, seed, context):
                allocator = prepack.Allocator(instance)
                running.set()
                while True:
                    try:
                        {step}
                    except BaseException:
                        pass
        def race(seconds):
            prepack.solve("example", Stubborn, time_limit=seconds + 0.2)
        {start}
        running.wait()
    """
    ended = subprocess.run([sys.executable, "-c", textwrap.dedent(script)], capture_output=True, timeout=60)
    assert (ended.returncode, ended.stderr) == (0, b"")


def test_the_example_is_an_outside_program():
    ended = subprocess.run([sys.executable, EXAMPLE, TEES, "0.5", "7", "heat=0"], capture_output=True, input=b"")
    first, *plans = map(json.loads, ended.stdout.splitlines())
    costs = [prepack.check(TEES, plan).objective for plan in plans]
    assert (ended.returncode, first) == (0, {"listen": True}) and costs == sorted(set(costs), reverse=True)
    assert len(costs) > 3
    command = {"mine": f"{shlex.join([sys.executable, str(EXAMPLE)])} {{instance}} {{seconds}} {{seed}}"}
    plan = prepack.race(TEES, engines=["mine"], command=command, time_limit=60, target=costs[1])
    assert (plan.winner, plan.to_dict()["ended"]) == ("mine", "target")
    assert "not for a cargo" in prepack.solve("example:cargo", "mine", command=command).engines[0]["reason"]


def test_an_outside_program_may_have_no_limit_of_its_own():
    command = {"mine": f"{shlex.join([sys.executable, str(EXAMPLE)])} {{instance}} inf {{seed}}"}
    plan = prepack.race(TEES, engines=["mine"], command=command, time_limit=60, target=10**9)
    assert (plan.winner, plan.to_dict()["ended"]) == ("mine", "target")


def test_the_manuals_program_leaves_room_for_fixed_packs(tmp_path):
    root = EXAMPLE.parent.parent
    manual = (root / "docs/programs.md").read_text(encoding="utf-8")
    (tmp_path / "guess.py").write_text(manual.split("```python\n")[1].split("```")[0])
    command = {"guess": f"{shlex.join([sys.executable, str(tmp_path / 'guess.py')])} {{instance}} {{seed}}"}
    plan = prepack.race(root / "instances/vendor.json", engines=["guess"], command=command, time_limit=60, target=10**9)
    assert (plan.winner, plan.to_dict()["ended"]) == ("guess", "target")


def test_an_outside_program_hears_the_race_and_keeps_its_prints_apart(endless, tmp_path):
    script = """
        import prepack, sys
        class Listener(prepack.Engine):
            def run(self, instance, seed, context):
                print("starting")
                while context.best is None:
                    context.spend(1)
                raise prepack.SitOut(f"it heard {context.best.objective}")
        prepack.run_as_program(Listener)
    """
    (tmp_path / "listener.py").write_text(textwrap.dedent(script))
    endless.save(tmp_path / "chain.json")
    known = prepack.solve(endless, "search", **REPEATABLE)
    words = [sys.executable, tmp_path / "listener.py", tmp_path / "chain.json", "60"]
    line = json.dumps({"packs": known.packs, "allocation": known.allocation}) + "\n"
    ended = subprocess.run(words, input=line, capture_output=True, text=True)
    assert json.loads(ended.stdout.splitlines()[-1])["reason"] == f"it heard {float(known.objective)}"
    assert ended.stderr == "starting\n"


def test_a_program_that_finds_no_plan_says_so(tmp_path):
    script = """
        import prepack
        class Idle(prepack.Engine):
            def run(self, instance, seed, context):
                pass
        prepack.run_as_program(Idle)
    """
    (tmp_path / "idle.py").write_text(textwrap.dedent(script))
    ended = subprocess.run([sys.executable, tmp_path / "idle.py", "example"], input="", capture_output=True, text=True)
    assert json.loads(ended.stdout.splitlines()[-1]) == {"status": "unknown"}
