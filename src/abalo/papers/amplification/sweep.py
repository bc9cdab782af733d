"""Send simulated bedrock motions through many boreholes, keeping only the regression's sums."""

import os
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor, as_completed
from contextlib import ExitStack, closing
from functools import lru_cache
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from abalo.errors import InputError, check_range
from abalo.motion.random_vibration import FourierSpectrum
from abalo.motion.rodrigues import coefficient_table, regressors
from abalo.motion.stochastic import fitted_model
from abalo.papers.amplification.checkpoints import run_key
from abalo.papers.amplification.earthquakes import SCENARIO_COUNTS, sample_scenarios
from abalo.papers.amplification.experiment import Bedrock, Experiment, Run
from abalo.papers.amplification.regression import Sums
from abalo.soil.batch import SETTINGS, SPECTRUM_PER_OCTAVE, BatchSolver
from abalo.soil.kernel import frequency_grid
from abalo.soil.profile import Profile
from abalo.soil.response import STRAIN_LIMIT_PERCENT
from abalo.units import G_CM_S2

SMALLEST_FRACTION = 0.005
_EXAMPLES = 20  # analyses of each run that are kept whole, for plots of residuals


class Store(Protocol):
    """Where finished runs are kept: a dict, or a `Checkpoints` folder."""

    def get(self, key: str, /) -> Run | None: ...

    def __setitem__(self, key: str, run: Run, /) -> None: ...


class _Task(NamedTuple):
    """One borehole under one action type. It is small: each worker simulates the motions itself."""

    profile: Profile
    number: int
    action_type: int
    fraction: float
    seed: int

    def key(self) -> str:
        return run_key(self, fitted_model(self.action_type), SETTINGS)

    def rows(self) -> NDArray[np.intp]:
        random = np.random.default_rng([self.seed, self.action_type, self.number])
        return random.permutation(SCENARIO_COUNTS[self.action_type])[
            : _motion_count(self.action_type, self.fraction)
        ]


def _motion_count(action_type: int, fraction: float) -> int:
    check_range("fraction", fraction, SMALLEST_FRACTION, 1)
    return round(fraction * SCENARIO_COUNTS[action_type])


def analysis_count(profiles: Sequence[Profile], fraction: float = 1.0) -> int:
    """How many site responses `sweep` computes."""
    return len(profiles) * sum(_motion_count(each, fraction) for each in SCENARIO_COUNTS)


@lru_cache(maxsize=len(SCENARIO_COUNTS))
def simulated_bedrock(action_type: int, seed: int) -> tuple[Bedrock, BatchSolver]:
    """The paper's number of bedrock motions, with spectra at the frequencies of its tables."""
    scenarios, grid_hz = (
        sample_scenarios(action_type, seed=seed),
        frequency_grid(SPECTRUM_PER_OCTAVE),
    )
    motions = FourierSpectrum(grid_hz, *fitted_model(action_type).fourier(grid_hz, **scenarios))
    frequency_hz = np.unique(coefficient_table().frequency_hz)
    solver = BatchSolver(motions, 1 / frequency_hz)
    x = regressors(scenarios.magnitude, scenarios.distance_km)
    log_sa = np.log10(solver.rock_g * G_CM_S2)
    coefficients = Sums.of(x, log_sa).fit()
    return Bedrock(frequency_hz, x, coefficients, log_sa - x @ coefficients), solver


def _run(task: _Task) -> Run:
    bedrock, solver = simulated_bedrock(task.action_type, task.seed)
    rows = task.rows()
    try:
        batch = solver.solve(task.profile, rows, SETTINGS)
    except InputError as error:
        raise InputError(f"profile {task.profile.name or task.number + 1}: {error}") from error
    x, log_ratio = bedrock.regressors[rows], np.log10(batch.surface_g / batch.rock_g)
    return Run(
        ratio=Sums.of(x, log_ratio),
        surface=Sums.of(x, log_ratio + bedrock.residuals[rows]),
        unconverged=int(np.sum(~batch.converged)),
        overstrained=int(np.sum(batch.peak_strain_percent > STRAIN_LIMIT_PERCENT)),
        example_regressors=x[:_EXAMPLES].copy(),
        example_log_ratio=log_ratio[:_EXAMPLES].copy(),
    )


def _runs(
    tasks: list[_Task], executor: Executor, store: Store
) -> Generator[tuple[_Task, Run], None, None]:
    """Stored runs, then the others as they finish."""
    pending = {}
    try:
        for task in tasks:
            if (run := store.get(task.key())) is None:
                pending[executor.submit(_run, task)] = task
            else:
                yield task, run
        for future in as_completed(pending):
            store[pending[future].key()] = future.result()
            yield pending[future], future.result()
    finally:
        for future in pending:
            future.cancel()


def sweep(
    profiles: Sequence[Profile],
    fraction: float = 1.0,
    seed: int = 0,
    *,
    executor: Executor | None = None,
    store: Store | None = None,
    progress: Callable[[int], object] | None = None,
) -> Experiment:
    """Rodrigues's experiment: 13,280 distant and 4,843 near motions through every profile.

    With a `fraction` below 1, each profile gets its own random share of the motions. The work
    goes to a thread for each core, or to `executor`, such as a Dask client's `get_executor()`.
    Runs found in `store` with the same inputs are not repeated, so an interrupted sweep resumes.
    `progress` is told how many analyses each run added. The result does not depend on the order
    in which runs finish.
    """
    if not analysis_count(profiles, fraction):
        raise InputError("profiles: give at least one")
    bedrock = {each: simulated_bedrock(each, seed)[0] for each in SCENARIO_COUNTS}
    tasks = [
        _Task(profile, number, action_type, float(fraction), seed)
        for number, profile in enumerate(profiles)
        for action_type in SCENARIO_COUNTS
    ]
    done = {}
    with ExitStack() as stack:
        executor = executor or stack.enter_context(ThreadPoolExecutor(os.cpu_count()))
        runs = _runs(tasks, executor, {} if store is None else store)
        for task, run in stack.enter_context(closing(runs)):
            done[task.action_type, task.number] = run
            if progress is not None:
                progress(run.ratio.size)
    ordered = {each: [done[each, number] for number in range(len(profiles))] for each in bedrock}
    return Experiment(tuple(profiles), bedrock, ordered)
