"""The installed package, as its users call it."""

import _thread
import json
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import sysconfig
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pandas
import polars
import prepack
import pytest

INSTANCES = Path(__file__).parents[2] / "instances"
COMMAND = Path(sysconfig.get_path("scripts"), "prepack")
SETTINGS = {"capacities": [3, 4], "max_pack_types": 1, "understock_cost": 10, "overstock_cost": 1}
WIDE = {"store": ["Leeds", "York"], "S": [2, 3], "M": [4, 6]}
LONG = {"store": ["Leeds", "Leeds", "York", "York"], "size": ["S", "M", "S", "M"], "units": [2, 4, 3, 6]}
INSTANCE = {
    "items": [{"name": "S"}, {"name": "M"}],
    "stores": [{"name": "Leeds", "demand": [2, 4]}, {"name": "York", "demand": [3, 6]}],
}
SALES = {"item_list": INSTANCES / "items.csv", "settings": INSTANCES / "sales.toml"}


def run(*words):
    return subprocess.run([str(word) for word in words], check=True, capture_output=True, text=True).stdout


@pytest.fixture(scope="module")
def endless(tmp_path_factory):
    """An instance that no race proves."""
    path = tmp_path_factory.mktemp("chain") / "chain.json"
    run(COMMAND, "generate", "chain", "--stores", 200, "--colours", 4, "--sales", "-o", path)
    return path


@pytest.mark.parametrize(
    "source",
    [
        INSTANCE,
        pandas.DataFrame(WIDE),
        pandas.DataFrame(WIDE, index=[7, 3]),
        pandas.DataFrame(WIDE).set_index("store").rename_axis(None),
        pandas.DataFrame(LONG).pivot_table(index="store", columns="size", values="units", sort=False),
        polars.DataFrame(LONG),
        polars.DataFrame(WIDE).lazy(),
    ],
)
def test_every_kind_of_source_gives_the_same_plan(source):
    plan = prepack.race(source, **SETTINGS)
    assert (plan.status, plan.objective, plan.bound) == ("optimal", 0, 0)
    assert (plan.packs, plan.allocation, plan.stores) == ([[1, 2]], [[2], [3]], ["Leeds", "York"])


def test_a_seeded_race_is_the_command_lines():
    ours = prepack.race(INSTANCES / "tees.json", threads=1, seed=3, work_limit=50_000).to_dict()
    theirs = json.loads(
        run(COMMAND, "race", INSTANCES / "tees.json", "--threads=1", "--seed=3", "--work-limit=50000", "--json")
    )
    assert [ours[field] for field in ("objective", "packs")] == [theirs[field] for field in ("objective", "packs")]


def test_the_sister_problems_are_raced_and_checked():
    for name, field in [("jewels.json", "placements"), ("freight.csv", "containers")]:
        plan = prepack.race(INSTANCES / name, threads=1, work_limit=100_000)
        assert getattr(plan, field) and prepack.check(INSTANCES / name, plan).objective == plan.objective


def test_settings_may_be_structures_and_tables():
    stock = pandas.DataFrame({"store": ["York"], "S": [1], "M": [2]})
    assert prepack.race(INSTANCE, stock=stock, **SETTINGS).allocation == [[2], [2]]
    assert prepack.race(INSTANCE, total_units={"max": 3}, **SETTINGS).objective == 120
    limited = prepack.race(INSTANCE, items=[{"name": "S", "supply": 0}], settings=SETTINGS, capacities=range(2, 3))
    assert limited.packs == [[0, 2]]


def test_solve_allocate_and_sweep():
    plan = prepack.solve(INSTANCE, "milp", **SETTINGS)
    assert (plan.status, plan.to_dict()["winner"]) == ("optimal", "milp")
    for packs in (plan, plan.packs, polars.DataFrame({"pack": ["A"], "S": [1], "M": [2]})):
        assert prepack.allocate(INSTANCE, packs, understock_cost=1, overstock_cost=1).allocation == [[2], [3]]
    points = prepack.sweep(INSTANCE, to=2, **SETTINGS).points
    assert [(point["max_pack_types"], point["objective"]) for point in points] == [(1, 0), (2, 0)]
    with pytest.raises(prepack.InputError, match="no_such"):
        prepack.solve(INSTANCE, "search", set={"no_such": 1}, **SETTINGS)


def test_a_forecast_is_a_source_and_a_backtest_has_its_styles():
    forecast = prepack.forecast(INSTANCES / "sales.csv", style="Polo", total=500, **SALES)
    assert sum(sum(store["demand"]) for store in forecast["stores"]) == pytest.approx(500)
    assert any("learnt from" in note for note in forecast.notes)
    assert prepack.race(forecast, threads=1, work_limit=50_000).table("supplier")[-1]["total"] > 0
    backtest = prepack.backtest(INSTANCES / "sales.csv", "2026-04-13", top=1, work_limit=50_000, **SALES)
    assert len(backtest.styles) == 1 and "Size curves" in backtest._repr_html_()


def test_a_plan_is_saved_shown_and_checked(tmp_path):
    plan = prepack.race(pandas.DataFrame(WIDE | {"store": ['"><script>', "Łódź"]}), **SETTINGS)
    plan.save(tmp_path / "buy.xlsx")
    assert list(pandas.read_excel(tmp_path / "buy.xlsx", "Warehouse")["store"]) == ['"><script>', "Łódź", "Total"]
    assert plan._repr_html_().count("<") == 2
    with pytest.raises(prepack.InvalidPlanError, match="states an objective of 5"):
        prepack.check(INSTANCE, plan.to_dict() | {"objective": 5}, **SETTINGS)


@pytest.mark.parametrize(
    ("source", "keywords", "message"),
    [
        (INSTANCE, {}, "missing settings"),
        (INSTANCE, SETTINGS | {"capacity": 4}, "did you mean `capacities`"),
        (INSTANCE, SETTINGS | {"time_limit": -1}, "time_limit"),
        (INSTANCE, SETTINGS | {"seed": "one"}, "seed"),
        (INSTANCE, SETTINGS | {"overstock_cost": float("nan")}, "overstock_cost"),
        (pandas.DataFrame(WIDE | {"S": [2, -3]}), SETTINGS, "row 3, column 2"),
        ("nowhere.csv", SETTINGS, "nowhere.csv: cannot be read"),
        (42, SETTINGS, "not int"),
    ],
)
def test_bad_input_is_a_value_error_that_names_the_cause(source, keywords, message):
    with pytest.raises(ValueError, match=message) as caught:
        prepack.race(source, **keywords)
    assert isinstance(caught.value, prepack.InputError)


def test_an_infeasible_instance_is_a_status():
    plan = prepack.race(INSTANCE, total_units=5, **SETTINGS)
    assert (plan.status, plan.objective, plan.packs) == ("infeasible", None, None) and "total_units" in plan.reason


def test_the_callback_can_end_a_race_and_ctrl_c_does(endless):
    def stop(progress):
        if progress.objective is not None:
            raise StopIteration

    def interrupt(progress):
        if progress.objective is not None:
            _thread.interrupt_main()

    # A shell starts a job in the background with Ctrl-C ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    assert prepack.race(endless, time_limit=600, progress=stop).to_dict()["ended"] == "interrupted"
    with pytest.raises(KeyboardInterrupt) as caught:
        prepack.race(endless, time_limit=600, progress=interrupt)
    assert caught.value.result.status == "feasible"


def test_four_threads_race_at_once_as_they_would_alone(endless):
    def cost(seed):
        return prepack.race(endless, threads=1, seed=seed, work_limit=200_000).objective

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(cost, range(4))) == list(map(cost, range(4)))


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_the_milp_solver_runs_in_a_process_that_ends_with_the_race(endless):
    def children():
        return "".join(path.read_text() for path in Path(f"/proc/{os.getpid()}/task").glob("*/children"))

    def stop_once_it_runs(_):
        if children():
            raise StopIteration

    plan = prepack.solve(endless, "milp", time_limit=120, progress=stop_once_it_runs)
    assert plan.to_dict()["ended"] == "interrupted" and not children()


def test_the_command_can_start_itself_and_the_package_needs_no_table_library(tmp_path):
    run(COMMAND, "bench", INSTANCES / "socks.json", "--engines", "search", "--work-limit", 20_000, "-o", tmp_path)
    assert json.loads(next((tmp_path / "runs").glob("*.json")).read_text())["result"]["plan"]
    script = "import prepack, sys; prepack.race('example', work_limit=99); print({'pandas', 'polars'} & {*sys.modules})"
    assert run(sys.executable, "-c", script).strip() == "set()"


def test_a_doubt_names_keywords_and_has_its_choices():
    stock = pandas.DataFrame(WIDE | {"Region": [7, 7]})
    with pytest.raises(prepack.InputError, match=r'read=\{"stock.ignore_columns"') as caught:
        prepack.race(INSTANCE, stock=stock, **SETTINGS)
    error = pickle.loads(pickle.dumps(caught.value))
    assert "--" not in str(error) and error.place["file"] == "stock" and "stock.ignore_columns" in error.options
    for answer in (error.choices[0].keywords, {"read": {"stock": {"ignore_columns": ["Region"]}}}):
        plan = prepack.race(INSTANCE, stock=stock, **SETTINGS, **answer)
        assert plan.objective == 0 and not plan.packs and any("no store needs anything" in note for note in plan.notes)
    with pytest.raises(prepack.InputError, match="until: this job has no use"):
        prepack.race(INSTANCE, until="2026-01-01")


def cost_of_one_more(result):
    return prepack.race(INSTANCE, baseline=result, **SETTINGS | {"max_pack_types": 2})


def tables_of_a_season():
    season = prepack.race(INSTANCES / "sales.csv", problem="season", work_limit=200_000, **SALES)
    return season.table("styles")


def test_a_season_is_reported_in_a_forked_process_after_its_parent_has_reported_one():
    styles = [row["style"] for row in tables_of_a_season()]
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert [row["style"] for row in pool.apply_async(tables_of_a_season).get(120)] == styles


def test_results_come_back_from_a_process_pool(tmp_path):
    plan = prepack.race(INSTANCE, **SETTINGS)
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        back = pool.submit(cost_of_one_more, plan).result()
    assert (back.objective, back.table("warehouse")) == (0, plan.table("warehouse"))
    back.save(tmp_path / "buy.xlsx")
    assert list(pandas.read_excel(tmp_path / "buy.xlsx", "Warehouse")["store"]) == ["Leeds", "York", "Total"]
    forecast = prepack.forecast(INSTANCES / "sales.csv", style="Polo", **SALES)
    backtest = prepack.backtest(INSTANCES / "sales.csv", top=1, work_limit=9_000, **SALES)
    infeasible = prepack.race(INSTANCE, total_units=5, **SETTINGS)
    for result in (back, forecast, backtest, infeasible, prepack.sweep(INSTANCE, **SETTINGS)):
        copy = pickle.loads(pickle.dumps(result))
        assert (type(copy), copy.to_dict(), copy.notes, str(copy)) == (
            type(result),
            result.to_dict(),
            result.notes,
            str(result),
        )
    assert pickle.loads(pickle.dumps(forecast)).render("lp") == forecast.render("lp")


def test_inspect_needs_no_settings_and_batch_plans_each_style(tmp_path):
    seen = pickle.loads(pickle.dumps(prepack.inspect(INSTANCES / "sales.csv", item_list=INSTANCES / "items.csv")))
    assert (seen.styles, seen.is_dated, seen.settings["capacities"]) == (["Crew tee", "Polo", "V-neck"], True, None)
    assert "forecast=True" in str(seen) and "--" not in str(seen) and seen.totals[-1]["total"] > 0
    table = pandas.concat([pandas.DataFrame(LONG | {"style": name}) for name in ("Tee", "Polo")])
    batch = prepack.batch(table, tmp_path, **SETTINGS)
    assert (batch.solved, batch.failures, batch.summary) == (2, {}, tmp_path / "summary.xlsx")
    assert prepack.check(table, tmp_path / "Polo.plan.json", style="Polo", **SETTINGS).objective == 0
    assert prepack.batch(table, tmp_path, **SETTINGS).kept == 2
    totals = pandas.DataFrame({"style": ["Polo", "V-neck", "Crew tee"], "total": [500, 0, 0]})
    prepack.batch(INSTANCES / "sales.csv", tmp_path / "forecast", totals=totals, work_limit=9_000, **SALES)
    assert prepack.inspect(tmp_path / "forecast/Polo.forecast.json").outline.endswith("500 units")
