"""What the studies answer, as plain objects. Money and time are in the problem's own units."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from lotwise.data.result import Breakdown, Notice, Result, Status, StoppedBy

Mode = Literal["set", "scale"]


@dataclass(frozen=True, kw_only=True)
class FixedInterval:
    """The rule by which a CMMS would maintain one carried machine.

    Attributes:
        machine: The machine's id.
        level: The id of the PM level with the least long-run cost; None if no PM pays.
        interval: The working time from one PM to the next; None if no PM pays.
        cost_per_time: The long-run cost of PM, inspection, repair and restoration under this
            rule, per unit of working time; None if no PM pays.
    """

    machine: str
    level: str | None = None
    interval: float | None = None
    cost_per_time: float | None = None


@dataclass(frozen=True, kw_only=True)
class Strategy:
    """One way to plan, held against the integrated plan.

    Attributes:
        status: Its result's status.
        profit: Its expected profit; None without a plan.
        gain: What the integrated plan earns more, as a share of this profit's size: 0.02 is 2%.
            Never negative; None without a plan.
        gain_by_term: The same in money, for each term. Above 0, the integrated plan does better.
        result: The whole result. A separate plan's status, bound and gap speak of plans with
            its PM, and its `reasons` say why it has none.
        intervals: For `fixed_interval`, each carried machine's rule. Otherwise None.
    """

    status: Status
    profit: float | None
    gain: float | None
    gain_by_term: Breakdown | None
    result: Result
    intervals: tuple[FixedInterval, ...] | None = None


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """The integrated plan beside those that fix the PM first and plan the lots second.

    Attributes:
        complete: False if the study was stopped before every solve had ended.
        strategies: By name: `integrated`, `maintenance_first`, `production_first`,
            `quality_first`, `no_pm` and, for a plant with a carried machine, `fixed_interval`.
    """

    complete: bool
    strategies: Mapping[str, Strategy]


@dataclass(frozen=True, kw_only=True)
class ProfitBin:
    """One bar of a simulation's histogram.

    Attributes:
        low: The profit from which it counts.
        high: The profit up to which it counts.
        runs: How many runs earned that.
    """

    low: float
    high: float
    runs: int


@dataclass(frozen=True, kw_only=True)
class SimulatedProfit:
    """A plan's profit over the whole horizon, as promised and as played.

    Attributes:
        planned: The expected profit that the plan promises. None if its lots cannot cover a
            `min_stock` rule or a forbidden shortage.
        mean: The mean over the runs.
        standard_error: Of that mean; None for a single run.
        p05: One run in twenty earns less.
        p50: The median.
        p95: One run in twenty earns more.
    """

    planned: float | None
    mean: float
    standard_error: float | None
    p05: float
    p50: float
    p95: float


@dataclass(frozen=True, kw_only=True)
class SimulatedMaintenance:
    """One machine in one period, over all runs. Shares and probabilities run from 0 to 1.

    Attributes:
        machine: The machine's id.
        period: The period's id.
        completion_probability: The share of runs in which its lots were finished.
        available_time: The mean time left for lots and setups.
        out_of_control_share: The time out of control, as a share of the running time.
        expected_failures: The mean number of breakdowns.
        shift_probability: The share of runs in which the process went out of control.
        expected_shifts: The mean number of times that it did; None for a renewed machine.
    """

    machine: str
    period: str
    completion_probability: float
    available_time: float
    out_of_control_share: float
    expected_failures: float
    shift_probability: float
    expected_shifts: float | None = None


@dataclass(frozen=True, kw_only=True)
class Simulation:
    """How a plan fares against drawn wear, with no replanning.

    Attributes:
        complete: False if it was stopped before all runs were played.
        runs: How many runs were played.
        seed: What seeded them.
        profit: Planned and simulated.
        fill_rate: The share of all demand that is met by the end of the horizon, from 0 to 1.
        maintenance: Every machine in every period, in the problem's order.
        histogram: The runs by their profit.
        warnings: The rules that the plan breaks.
    """

    complete: bool
    runs: int
    seed: int
    profit: SimulatedProfit
    fill_rate: float
    maintenance: tuple[SimulatedMaintenance, ...]
    histogram: tuple[ProfitBin, ...]
    warnings: tuple[Notice, ...]


@dataclass(frozen=True, kw_only=True)
class SweepPoint:
    """One solve of a sweep.

    Attributes:
        value: The value that replaced the input, or the factor that multiplied it.
        status: Of this point's solve, as in a `Result`.
        stopped_by: Why the solve ended.
        profit: The expected profit of its plan; None without one.
        bound: No plan earns more at this point.
        gap: How far the profit may be from the best, as a share.
        breakdown: The terms of the profit.
        reasons: Why there is no plan.
        simulation: Of this point's plan, if that was asked for and there is a plan.
    """

    value: float
    status: Status = "no_solution"
    stopped_by: StoppedBy | None = None
    profit: float | None = None
    bound: float | None = None
    gap: float | None = None
    breakdown: Breakdown | None = None
    reasons: tuple[Notice, ...] = ()
    simulation: Simulation | None = None


@dataclass(frozen=True, kw_only=True)
class Sweep:
    """The best plan's figures as one input varies.

    Attributes:
        complete: False if the study was stopped before every point had ended.
        vary: The name of the input.
        mode: `set` if the values replaced it, `scale` if they multiplied it.
        points: In the order in which the values were given.
    """

    complete: bool
    vary: str
    mode: Mode
    points: tuple[SweepPoint, ...]
