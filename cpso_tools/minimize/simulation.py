"""A user's model as the formulas of a `Problem`."""

import numpy as np

from cpso_lite.algorithms.hybrid.single_run import WITHHELD
from cpso_lite.errors import InputError
from cpso_lite.problems.problem import Array, Values
from cpso_tools.minimize.constants import SLACK
from cpso_tools.minimize.functions import Model, UserError
from cpso_tools.minimize.parallel import Map, WorkerError
from cpso_tools.minimize.tolerances import first_slack, typical_values
from cpso_tools.minimize.yes_or_no import YesOrNo


class Simulation:
    """Evaluates batches, and turns the ranges into g <= 0 and h = 0.

    The algorithm sees each g less its `slack`, and each h in the unit that makes its slack SLACK.
    """

    def __init__(
        self,
        model: Model,
        vectorized: bool,
        tolerance: float | None,
        forgiving: bool,
        has_fixed: bool,
    ) -> None:
        self.model = model
        self.vectorized = vectorized
        self.tolerance = tolerance
        self.forgiving = forgiving  # whether constraints still count where they fail and f is NaN
        self.has_fixed = has_fixed  # whether the bounds fix any variable
        self.map: Map | None = None
        self.errors = np.geterr()
        self.sizes: list[int] = []  # how many values each function returns, once known
        self.n_g = 0
        self.slack = self.first_slack = np.zeros(0)
        self.typical = np.zeros(0)  # the values of the equalities in the first sample
        self.latest = np.zeros((0, 0))  # every g and h of the last batch, in the user's units
        self.is_thin = True  # until a point is seen strictly inside all inequalities
        self.count = self.limit = 0  # of the points evaluated; those past the limit are undefined
        self.interrupt: KeyboardInterrupt | None = None  # held back until its batch is recorded
        equalities = any((constraint.low == constraint.high).any() for constraint in model.ranges)
        self.has_default_equalities = equalities and tolerance is None

    @property
    def left(self) -> int:
        return self.limit - self.count

    def __call__(self, x: Array) -> Values:
        is_first = not self.sizes
        beyond = x.shape[1] - self.left
        try:
            with np.errstate(**self.errors):  # the user's own, not the engine's
                values = self._values(x[:, : self.left])
        except WorkerError as carrier:
            raise UserError from carrier.unpacked()
        except Exception as error:
            raise UserError from error
        if beyond > 0:
            values = np.pad(values, [(0, 0), (0, beyond)], constant_values=np.nan)
        self.yes_or_no.note(values[:-1])
        self.latest = self.signs * (values[self.rows] - self.limits[:, None])
        f = values[-1]
        g = self.latest[: self.n_g]
        h = self.latest[self.n_g :]
        if is_first:
            self._set_first_slack(g, h)
        if self.is_thin:
            self.is_thin = not ((g < 0) | (g == 0) & self.is_clipped).all(axis=0).any()
        g = g - self.slack[: self.n_g, None]
        if self.forgiving:
            f = np.where(~np.isfinite(f) & (g > 0).any(axis=0), WITHHELD, f)
        if self.tolerance is None:
            h = h / (self.slack[self.n_g :, None] / SLACK)
        return f, g, h

    def _set_first_slack(self, g: Array, h: Array) -> None:
        # An inequality such as max(0, ...) is 0 throughout its interior. x0 comes first.
        self.is_clipped = (g[:, 1:] == 0).any(axis=1, keepdims=True)
        slack = np.zeros(len(self.rows))
        self.typical = typical_values(h, self.has_fixed)
        slack[self.n_g :] = first_slack(self.typical) if self.tolerance is None else self.tolerance
        self.slack = self.first_slack = slack

    def _values(self, x: Array) -> Array:
        """A row for each value of each function; NaN for the points that Ctrl-C has cut off."""
        if self.vectorized and not self.map:
            values = self._joined(self.model(x))
            self.count += x.shape[1]
            return values
        points = list(x.T[:, :, None] if self.vectorized else x.T)
        done = []
        try:
            if self.map:
                for parts in self.map(self.model, points):
                    done.append(self._joined(parts).ravel())
            else:  # `map` would take a StopIteration from the user's code for its own
                for point in points:
                    done.append(self._joined(self.model(point)))
        except KeyboardInterrupt as interrupt:
            if not done:
                raise
            self.interrupt = interrupt
        if len(done) != len(points) and not self.interrupt:
            raise InputError(f"workers returned {len(done)} results for {len(points)} points")
        self.count += len(done)
        values = np.full((sum(self.sizes), len(points)), np.nan)
        values.T[: len(done)] = done
        return values

    def _joined(self, parts: list[Array]) -> Array:
        sizes = [len(part) for part in parts]
        if sizes != self.sizes:
            for constraint, size, usual in zip(self.model.ranges, sizes, self.sizes, strict=False):
                if size != usual:
                    raise InputError(
                        f"{constraint.function.name} returned {size} values, but {usual} before"
                    )
            self._lay_out(sizes)
        return np.concatenate(parts)

    def _lay_out(self, sizes: list[int]) -> None:
        table = np.empty((0, 3))
        for constraint, size in zip(self.model.ranges, sizes, strict=False):
            limits = np.c_[constraint.low, constraint.high, constraint.kept]
            table = np.vstack([table, np.resize(limits, (size, 3))])
        is_equality = table[:, 0] == table[:, 1]
        h_rows = np.flatnonzero(is_equality)
        g_rows, sides = np.nonzero(np.isfinite(table[:, :2]) & ~is_equality[:, None])
        self.rows = np.r_[g_rows, h_rows]
        self.n_g = len(g_rows)
        self.sizes = sizes
        self.limits = np.r_[table[g_rows, sides], table[h_rows, 0]]
        self.signs = np.r_[2.0 * sides - 1, np.ones(len(h_rows))][:, None]
        self.kept = table[g_rows, 2] != 0
        self.yes_or_no = YesOrNo(self.model.ranges, sizes)
