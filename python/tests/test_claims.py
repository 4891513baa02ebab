"""What `check` verifies of a plan, and what stays the plan's own claim."""

import pickle

import prepack

INSTANCE = {
    "max_pack_types": 2,
    "capacities": [4],
    "understock_cost": 10,
    "overstock_cost": 1,
    "unit_cost": 2.5,
    "budget": 20,
    "items": [{"name": "S"}, {"name": "M"}],
    "stores": [{"name": "Leeds", "demand": [3, 4]}, {"name": "York", "demand": [4, 5]}],
}


def test_a_checked_plan_is_optimal_only_if_that_is_verified():
    raced = prepack.race(INSTANCE, work_limit=5_000_000, threads=1)
    assert (raced.status, raced.bound, raced.verified_bound) == ("optimal", 80, None)
    checked = prepack.check(INSTANCE, raced)
    assert (checked.status, checked.bound, checked.verified_bound) == ("optimal", 80, 80)

    forged = prepack.check(INSTANCE, {"status": "optimal", "bound": 160, "packs": [], "allocation": [[], []]})
    for plan in (forged, pickle.loads(pickle.dumps(forged))):
        assert (plan.status, plan.bound, plan.verified_bound) == ("feasible", 4, 4)
        assert plan.to_dict()["bound"] == 160
