"""The tuning constants of `minimize`. Those of its default method are in hybrid/constants.py.

A *unit* is dim + 2 evaluations, about the cost of one iteration of a local search.
"""

# The default budget is that of the CEC competitions: per variable since 2017, in all in 2006.
EVALS_PER_VARIABLE = 10_000
MOST_EVALS = 500_000

# How far off a constraint may be. See tolerances.py for the two sizes of its terms.
SLACK = 1e-4  # of an equality, at most: CEC 2006's, since a swarm cannot find a thinner band
RELATIVE_SLACK = 1e-3  # of its size, so that scaling an equality down does not make it hold
THIN_SLACK = 1e-8  # of inequalities without an interior, at most: room for rounding alone
RELATIVE_THIN_SLACK = 1e-9  # of their size; a local search cannot stay in a much thinner band
ROUNDING = 1e-13  # of the terms: some hundred roundings, for when these exceed the slack
HEADROOM = 10  # the search keeps this far within a relative limit, which varies with the point
EXACT = 1e-12  # of the terms: the aim of the last local search, just above rounding
CLEAR_GAIN = 1e-9  # of f: a point that rounding rejects is reported only if it gains more

# The relative moves that measure the terms.
COARSE_MOVE = 1e-3  # long enough for a function in single precision, or a rounded one
FINE_MOVE = 1e-8  # short enough to stay clear of a jump or a steep rise nearby
JUMP = 1e3  # if the fine move finds a slope this many times steeper, it has crossed a jump

FIRST_CHECK = 10  # units before the slack is first checked: time for one rough local search
LAST_SEARCH = 30  # units kept back to meet the equalities exactly: enough to polish a point
LAST_SHARE = 0.2  # of the budget, at most, so that a small one goes mostly to the search
LAST_RADIUS = 1e-3  # its first step, as a share of each range: it starts next to its goal
LAST_NUDGE = 1e-4  # how far its restarts move, to escape a point at which rounding stalled it
