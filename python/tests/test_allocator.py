"""The shared evaluator, apart from any race."""

import _thread
import math
import pickle
import random
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy
import prepack
import pytest

INSTANCE = {
    "max_pack_types": 2,
    "capacities": [3, 4],
    "understock_cost": 10,
    "overstock_cost": 0.5,
    "items": [{"name": "S"}, {"name": "M"}],
    "stores": [{"name": "Leeds", "demand": [2, 4]}, {"name": "York", "demand": [3, 5]}],
}


@pytest.mark.parametrize(
    "packs",
    [
        [[1, 2]],
        ((1, 2),),
        [[0, 0], [1, 2], [0, 0]],
        [[1.0, numpy.int8(2)]],
        [numpy.array([1, 2])],
        [range(1, 3)],
        numpy.array([[1, 2]], dtype="uint8"),
        numpy.array([[1.0, 0.0], [2.0, 0.0]]).T,
    ],
)
def test_packs_may_be_lists_tuples_or_arrays(packs):
    allocator = prepack.Allocator(INSTANCE)
    plan = allocator.plan(packs)
    assert (allocator.cost(packs), plan.objective, plan.packs, plan.allocation) == (0.5, 0.5, [[1, 2]], [[2], [3]])


@pytest.mark.parametrize(
    ("packs", "message"),
    [
        ([[1, 1]], r"packs\[0\] holds 2 units, which is not an allowed capacity"),
        ([[1, 2], [3]], r"packs\[1\] has 1 entries for 2 items"),
        ([[1, 2], [2, 1], [2, 2]], "there are 3 pack types; max_pack_types is 2"),
        ([[-1, 4]], r"packs\[0\]\[0\]: expected a whole number of units, not -1"),
        (numpy.array([[1.5, 1.5]]), r"packs\[0\]\[0\]: expected a whole number of units, not 1.5"),
        ([[1, math.nan]], "not nan"),
        ([[2**32 - 1, 4]], "holds 4294967299 units"),
        ([1, 2], r"packs\[0\]: expected a list of units for each item, not int"),
        ([{1: "S", 2: "M"}], "not dict"),
        (None, "packs: expected a list of packs, not NoneType"),
    ],
)
def test_invalid_packs_are_refused_by_place_and_cause(packs, message):
    with pytest.raises(prepack.InputError, match=message):
        prepack.Allocator(INSTANCE).cost(packs)


def test_keywords_are_rules_and_packs_without_a_plan_cost_infinity():
    covering = prepack.Allocator(INSTANCE, items=[{"name": "S", "understock_limit": 0, "max_per_pack": 2}])
    assert (covering.cost([[0, 3]]), covering.plan([[0, 3]])) == (math.inf, None)
    assert covering.cost([[1, 2]]) < covering.relaxed_cost([[0, 3]]) < math.inf
    assert covering.allows([2, 1]) and not covering.allows([3, 1])
    limited = pickle.loads(pickle.dumps(prepack.Allocator(INSTANCE, total_units={"max": 12})))
    assert (limited.relaxed_cost([[1, 2]]), limited.cost([[1, 2]]), limited.cost([])) == (0.5, 20, 140)
    with pytest.raises(prepack.InputError, match="needs a prepack instance, not a suitcase one"):
        prepack.Allocator("example:suitcase")


def test_its_plans_pass_the_checker_at_their_cost_under_generated_rules():
    with_plan = 0
    for seed in range(30):
        instance = prepack.generate("everyday", stores=8, colours=1, seed=seed)
        allocator, rng = prepack.Allocator(instance), random.Random(seed)
        sizes = rng.choices(instance.capacities, k=100)
        drawn = [numpy.random.default_rng(rng.randrange(999)).multinomial(size, even(instance)) for size in sizes]
        packs = [pack for pack in drawn if allocator.allows(pack)][: instance.free_pack_types]
        plan = allocator.plan(packs)
        assert allocator.cost(packs) == (prepack.check(instance, plan).objective if plan else math.inf)
        with_plan += plan is not None
    assert with_plan >= 20


def even(instance):
    return [1 / len(instance.items)] * len(instance.items)


def test_threads_may_share_one():
    allocator = prepack.Allocator(INSTANCE)
    lists = [[[small, 4 - small]] for small in range(5)] * 200
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(allocator.cost, lists)) == list(map(allocator.cost, lists))


def test_ctrl_c_ends_a_long_evaluation():
    instance = prepack.generate("chain", stores=3000, sizes=12, depth=300, max_pack_types=20, no_overstock_limit=True)
    allocator = prepack.Allocator(instance)
    packs = numpy.random.default_rng(1).multinomial(12, even(instance), size=20)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.2, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        allocator.cost(packs)
    assert allocator.cost(packs[:1]) > 0
