"""Data frames as analysts make them."""

import pickle
from pathlib import Path

import pandas
import polars
import prepack
import pytest

SETTINGS = {"capacities": [3], "max_pack_types": 1, "understock_cost": 10, "overstock_cost": 1}
LONG = pandas.DataFrame(
    [(store, colour, size, units) for store in (101, 205) for colour, size, units in
     [("Red", "S", store % 10), ("Red", "M", 2), ("Blue", "S", 3), ("Blue", "M", 4)]],
    columns=["store", "colour", "size", "units"],
)  # fmt: skip
BY_COLOUR = {
    "101": {"Red-S": 1, "Red-M": 2, "Blue-S": 3, "Blue-M": 4},
    "205": {"Red-S": 5, "Red-M": 2, "Blue-S": 3, "Blue-M": 4},
}
RED = LONG[LONG.colour == "Red"]
BY_SIZE = {"101": {"S": 1, "M": 2}, "205": {"S": 5, "M": 2}}
WIDE = {"S": [1, 5], "M": [2, 2]}


def demand(table, **keywords):
    instance = prepack.convert(table, **SETTINGS, **keywords)
    items = [item["name"] for item in instance["items"]]
    return {store["name"]: dict(zip(items, store["demand"], strict=True)) for store in instance["stores"]}


@pytest.mark.parametrize(
    "margins", [{}, {"margins": True}, {"margins": True, "margins_name": "Overall", "aggfunc": "sum"}]
)
@pytest.mark.parametrize("values", ["units", ["units"]])
@pytest.mark.parametrize(
    ("table", "index", "columns", "wanted"),
    [
        (RED, "store", "size", BY_SIZE),
        (LONG, "store", ["colour", "size"], BY_COLOUR),
        (LONG, "store", ["size", "colour"], BY_COLOUR),
        (LONG, ["store", "colour"], "size", BY_COLOUR),
    ],
)
def test_a_pivot_table_is_read_as_the_rows_that_it_was_made_from(table, index, columns, wanted, values, margins):
    assert demand(table.pivot_table(index=index, columns=columns, values=values, **margins)) == wanted


@pytest.mark.parametrize(
    "table",
    [
        pandas.DataFrame(WIDE, index=[101, 205]),
        pandas.DataFrame(WIDE, index=[101.0, 205.0]),
        pandas.DataFrame(WIDE | {"store": [101.0, 205.0]}, index=[7, 3]),
        pandas.DataFrame(WIDE | {"store": ["101", 205.0]}),
        RED.drop(columns="colour"),
        RED.drop(columns="colour").set_index("store").rename_axis(None),
        RED.groupby(["store", "size"]).units.sum(),
        polars.DataFrame(WIDE | {"store": [101.0, 205.0]}),
    ],
)
def test_stores_keep_their_numbers_and_row_numbers_are_no_stores(table):
    assert demand(table) == BY_SIZE


@pytest.mark.parametrize("library", [pandas, polars])
def test_nan_is_a_blank_and_a_table_of_stock_has_its_own_encoding(library, tmp_path):
    assert demand(library.DataFrame({"store": ["A"], "S": [float("nan")], "M": [2.5]})) == {"A": {"S": 0, "M": 2.5}}
    (tmp_path / "demand.csv").write_text("store,S,M\nТверь,5,5\n101,5,5\n", "cp1251")
    for store, name in [("Тверь", "Тверь"), (101.0, "101")]:
        stock = library.DataFrame({"store": [store], "S": [1], "M": [2]})
        assert demand(tmp_path / "demand.csv", encoding="cp1251", stock=stock)[name] == {"S": 4, "M": 3}


def test_a_last_store_with_the_name_of_the_last_size_is_no_margin():
    table = pandas.DataFrame({"38": [1, 4, 7], "42": [3, 6, 9]}, index=pandas.Index(["40", "41", "42"], name="store"))
    assert demand(table)["42"] == {"38": 7, "42": 9}


def test_a_pivot_table_of_two_aggregates_is_refused():
    table = RED.pivot_table(index="store", columns="size", values="units", aggfunc=["sum", "mean"])
    with pytest.raises(prepack.InputError, match=r"table\['sum'\]"):
        demand(table)
    assert demand(table["sum"], time_limit=1) == BY_SIZE


def test_an_index_of_stores_is_kept_beside_a_colour():
    assert list(demand(pandas.DataFrame(WIDE | {"colour": "Red"}, index=[101, 205]))) == ["101", "205"]


def test_a_table_of_demand_settles_no_doubt_in_a_file_of_stock(tmp_path):
    (tmp_path / "stock.csv").write_text("store;S;M\n101;1,500;2\n")
    table = pandas.DataFrame(WIDE, index=[101, 205])
    with pytest.raises(prepack.InputError, match="stock.decimal"):
        demand(table, settings={"stock": tmp_path / "stock.csv"})


@pytest.mark.parametrize("frames", [pandas, polars])
def test_a_season_takes_frames_and_gives_its_papers_as_rows(frames, tmp_path):
    instances = Path(__file__).parents[2] / "instances"
    styles = frames.read_csv(instances / "styles.csv")
    carried = frames.DataFrame({"style": ["Polo", "Polo"], "store": ["Leeds", "York"]})
    rules = {"item_list": instances / "items.csv", "budget": 20_000, "shared_packs": 2, "capacities": [6, 8]}
    season = prepack.season(instances / "sales.csv", styles, range=carried, **rules)
    assert [len(style["stores"]) for style in season["styles"]] == [24, 2, 24, 24]
    if frames is pandas:
        unnamed = styles.set_index("Style").rename_axis(None)
        assert prepack.season(instances / "sales.csv", unnamed, range=carried, **rules)["styles"] == season["styles"]

    plan = prepack.race(pickle.loads(pickle.dumps(season)), work_limit=200_000, threads=1)
    order, deliveries = (frames.DataFrame(plan.table(name)) for name in ("purchase-order", "deliveries"))
    assert 19_900 < list(order["cost"])[-1] <= 20_000 and list(order["units"])[-1] == deliveries["quantity"].sum()
    plan.save(tmp_path / "buy.xlsx")
    assert prepack.check(season, tmp_path / "buy.xlsx").objective == plan.objective
    kept = prepack.race(season, keep=plan, keep_styles=["Polo"], budget=15_000, work_limit=200_000, threads=1)
    assert kept.styles[1]["objective"] == plan.styles[1]["objective"] and kept.objective > plan.objective
    points = prepack.sweep(season, budgets=[10_000, 20_000.5], work_limit=400_000, threads=1).points
    assert [point["budget"] for point in points] == [10_000, 20_000.5]
