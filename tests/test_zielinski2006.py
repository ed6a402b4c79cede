import numpy as np
import pytest
from numpy.testing import assert_array_equal

from cpso_lite import get_problem, run
from cpso_lite.algorithms.streams import generator


def one_particle_at_a_time(problem, seed, generations, n, immediate):
    """Section II, with nothing vectorised over particles. Returns the best point."""
    rng, lower, upper = generator(seed, 0), problem.lower, problem.upper

    def standing(point):
        (f,), (g,), (h,) = problem.evaluate(point)
        violation = sum([max(0, each) for each in g] + [max(0, abs(each) - 1e-4) for each in h])
        return (violation, 0 if violation else f)

    v_max = (upper - lower) / 2
    x = [lower + u * (upper - lower) for u in rng.random((problem.dim, n)).T]
    v = [v_max * (2 * u - 1) for u in rng.random((problem.dim, n)).T]
    p = [(standing(point), point) for point in x]
    best = min(p, key=lambda entry: entry[0])
    for _ in range(generations):
        r1, r2 = rng.random((2, n))
        known = p if immediate else list(p)
        for i in range(n):
            leader = min(known[i], known[i - 1], known[(i + 1) % n], key=lambda e: e[0])[1]
            v[i] = 0.8 * v[i] + 0.5 * r1[i] * (p[i][1] - x[i]) + 2.0 * r2[i] * (leader - x[i])
            v[i] = np.clip(v[i], -v_max, v_max)
            u = x[i] + v[i]
            for j in range(problem.dim):
                if u[j] > upper[j]:
                    u[j] = (x[i][j] + upper[j]) / 2
                elif u[j] < lower[j]:
                    u[j] = (x[i][j] + lower[j]) / 2
            x[i], new = u, (standing(u), u)
            p[i] = new if new[0] < p[i][0] else p[i]
            best = new if new[0] < best[0] else best
    return best[1]


@pytest.mark.parametrize("name", ["g01", "g05", "g06"])
@pytest.mark.parametrize("updates", ["synchronous", "immediate"])
def test_the_batch_equals_a_plain_loop_on_the_same_random_numbers(name, updates):
    runs = run("zielinski-pso", name, [0, 1], 12 * 41, swarm_size=12, updates=updates)
    for seed, x in enumerate(runs.x):
        plain = one_particle_at_a_time(get_problem(name), seed, 40, 12, updates == "immediate")
        assert_array_equal(x, plain)
