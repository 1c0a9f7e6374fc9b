"""What the runs of a simulation come to."""

import numpy as np

from lotwise.data.problem import Problem
from lotwise.data.result import Maintenance
from lotwise.studies.answers import ProfitBin, SimulatedMaintenance, SimulatedProfit, Simulation
from lotwise.studies.evaluate import Pricing
from lotwise.studies.simulation.market import total_demand
from lotwise.studies.simulation.play import Tally

_BINS = 40
_STOCK_RULES = ("min_stock", "forbidden_shortage")


def summarise(problem: Problem, plan: Pricing, tally: Tally, *, runs: int, seed: int) -> Simulation:
    """`runs` is how many were asked for."""
    profit, played = tally.profit, len(tally.profit)
    p05, p50, p95 = np.quantile(profit, [0.05, 0.5, 0.95]).tolist()
    demand = total_demand(problem)
    is_short = any(rule.code in _STOCK_RULES for rule in plan.broken)
    return Simulation(
        complete=played == runs,
        runs=played,
        seed=seed,
        profit=SimulatedProfit(
            planned=None if is_short else plan.breakdown.profit,
            mean=float(profit.mean()),
            standard_error=float(profit.std(ddof=1) / played**0.5) if played > 1 else None,
            p05=p05,
            p50=p50,
            p95=p95,
        ),
        fill_rate=min(tally.sold / played / demand, 1.0) if demand else 1.0,
        maintenance=tuple(map(_means, plan.maintenance, (tally.by_cell / played).tolist())),
        histogram=_histogram(tally),
        warnings=plan.broken,
    )


def _means(row: Maintenance, means: list[float]) -> SimulatedMaintenance:
    finished, shifted, time_left, running_time, out_of_control, failures, shifts = means
    return SimulatedMaintenance(
        machine=row.machine,
        period=row.period,
        completion_probability=finished,
        available_time=max(time_left, 0.0),
        out_of_control_share=out_of_control / running_time if running_time else 0.0,
        expected_failures=failures,
        shift_probability=shifted,
        expected_shifts=None if row.expected_shifts is None else shifts,
    )


def _histogram(tally: Tally) -> tuple[ProfitBin, ...]:
    low, high = float(tally.profit.min()), float(tally.profit.max())
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        return (ProfitBin(low=low, high=high, runs=len(tally.profit)),)
    counts, edges = (each.tolist() for each in np.histogram(tally.profit, _BINS))
    return tuple(
        ProfitBin(low=edges[k], high=edges[k + 1], runs=runs) for k, runs in enumerate(counts)
    )
