"""Two arrays suffice for the optimal value, so meet in the middle saves no memory there."""

import runpy

import pytest
from oracles import brute_force, random_cost

from counting import count


@pytest.mark.parametrize("agents", range(2, 8))
@pytest.mark.parametrize("name", ["classical", "skip_small", "small_block", "meet_in_middle"])
def test_two_arrays_give_the_optimum_with_the_same_count(root, name, agents):
    program = runpy.run_path(str(root / "examples/in_place.py"))[name]
    for seed in range(3):
        maxes, arrays, cost = [], [], random_cost(7, seed)
        program.__globals__.update(
            max=lambda a, b, maxes=maxes: maxes.append(1) or max(a, b),
            list=lambda values, arrays=arrays: arrays.append(1) or list(values),
        )
        assert program(cost, agents) == brute_force(cost, agents)
        assert len(maxes) == count(name.replace("_", "-"), 7, agents)
        assert len(arrays) == 1  # besides the costs
