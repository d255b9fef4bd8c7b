"""What a careful user would write with NumPy and SciPy alone, and the same model for the Storm model checker."""

import tempfile
from pathlib import Path

import numpy as np
from scipy import sparse, stats
from scipy.sparse.linalg import spsolve_triangular


def real_activities(project):
    """Their positions in the project, and their predecessors among themselves."""
    real = [a for a in project.model.network.order if not project.activities[a].is_milestone]
    return real, project.model.network.among(real).predecessors


class SciPyChain:
    """States are 64-bit sets, found one level at a time with array operations."""

    exact = True

    def __init__(self, project):
        self.real, predecessors = real_activities(project)
        bits = np.uint64(1) << np.arange(len(self.real), dtype=np.uint64)
        needs = np.array([sum(1 << p for p in before) for before in predecessors], np.uint64)
        level, first, parts = np.zeros(1, np.uint64), 0, []
        for _ in self.real:
            source, activity = np.nonzero(level[:, None] & (needs | bits) == needs)
            following, target = np.unique(level[source] | bits[activity], return_inverse=True)
            parts.append((first + source, first + len(level) + target, activity))
            first, level = first + len(level), following
        self.states = first + 1
        self.source, self.target, self.activity = map(np.concatenate, zip(*parts))
        self.starts = np.searchsorted(self.source, np.arange(self.states + 1))

    def _jumps(self, means):
        """Minus the jump probabilities, a strictly upper triangular matrix, and each state's mean stay."""
        rates = 1 / means[self.real][self.activity]
        out = np.bincount(self.source, rates, self.states)
        stay = np.append(1 / out[:-1], 0)
        shape = (self.states, self.states)
        return sparse.csr_array((-rates * stay[self.source], self.target, self.starts), shape) + sparse.eye_array(
            self.states
        ), stay

    def excess(self, means, threshold):
        assert threshold == 0
        matrix, stay = self._jumps(means)
        return spsolve_triangular(matrix, stay, lower=False, unit_diagonal=True, overwrite_A=True)[0]

    def mean_with_gradient(self, means):
        matrix, stay = self._jumps(means)
        left = spsolve_triangular(matrix, stay, lower=False, unit_diagonal=True)
        visits = spsolve_triangular(
            matrix.T, np.eye(1, self.states)[0], lower=True, unit_diagonal=True, overwrite_A=True
        )
        gain = (visits * stay)[self.source] * (left[self.source] - left[self.target])
        return left[0], np.bincount(self.activity, gain) / means[self.real] ** 2

    def cdf(self, means, times):
        """By uniformisation, to 1e-8."""
        rates = 1 / means[self.real][self.activity]
        out = np.bincount(self.source, rates, self.states)
        moves = sparse.csr_array((rates, self.target, self.starts), (self.states, self.states))
        step = (moves + sparse.diags_array(out.max() - out)) / out.max()
        done, reached = np.eye(1, self.states, self.states - 1)[0], []
        for _ in range(int(stats.poisson.isf(1e-9, out.max() * times.max())) + 1):
            reached.append(done[0])
            done = step @ done
        return stats.poisson.pmf(np.arange(len(reached)), out.max() * times[:, None]) @ reached


def monte_carlo(project, samples, rng):
    """The mean and its standard error, in blocks that stay in the cache."""
    real, predecessors = real_activities(project)
    means, times = np.array([project.activities[a].work.mean() for a in real]), []
    for start in range(0, samples, 8192):
        finish = rng.standard_exponential((len(real), min(8192, samples - start))) * means[:, None]
        for activity, before in enumerate(predecessors):
            if before:
                finish[activity] += finish[before[0]] if len(before) == 1 else finish[list(before)].max(axis=0)
        times.append(finish.max(axis=0))
    times = np.concatenate(times)
    return times.mean(), times.std() / np.sqrt(samples)


def storm_mean(project):
    import stormpy

    real, predecessors = real_activities(project)
    lines = ["ctmc", "module project", *(f"a{k} : bool init false;" for k in range(len(real)))]
    for k, before in enumerate(predecessors):
        guard = " & ".join([f"!a{k}", *(f"a{p}" for p in before)])
        lines.append(f"[] {guard} -> {1 / project.activities[real[k]].work.mean()!r} : (a{k}'=true);")
    lines += ["endmodule", f'label "over" = {" & ".join(f"a{k}" for k in range(len(real)))};']
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "project.sm")).write_text("\n".join(lines))
        program = stormpy.parse_prism_program(str(path), prism_compatibility=True)
    properties = stormpy.parse_properties('T=? [F "over"]', context=program)
    model = stormpy.build_model(program, properties=properties)
    return stormpy.model_checking(model, properties[0], only_initial_states=True)[model.initial_states[0]].value
