"""A sweep as lines."""

from collections.abc import Callable, Sequence

from lotwise import Problem
from lotwise.studies.answers import Sweep, SweepPoint
from lotwise_cli.figures import chance_text, money_format
from lotwise_cli.studies import words
from lotwise_cli.studies.words import numbers
from lotwise_cli.tables import Column, table
from lotwise_cli.terminal import paragraph


def sweep_report(problem: Problem, sweep: Sweep) -> list[str]:
    points = sweep.points
    spell = money_format(point.profit or 0.0 for point in points)
    terms = [point.breakdown for point in points]
    columns = [
        numbers("Profit", (point.profit for point in points), spell),
        numbers("PM", (each.pm if each else None for each in terms), spell),
        numbers("Shortage", (each.shortage if each else None for each in terms), spell),
        *_simulated(points, spell),
        Column("Status", [words.proof_text(point, spell) for point in points]),
    ]
    key = numbers("Value" if sweep.mode == "set" else "Factor", (p.value for p in points), _value)
    return words.sections(
        words.title(problem) + paragraph(" ".join(_findings(problem, sweep, spell))),
        table([key], columns),
        [
            line
            for point in points
            for reason in point.reasons[:1]
            for line in words.bullet(f"At {_value(point.value)}: {reason.message}")
        ],
    )


def _value(value: float) -> str:
    return f"{value:,.10g}"


def _simulated(points: Sequence[SweepPoint], spell: Callable[[float], str]) -> list[Column]:
    runs = [point.simulation for point in points]
    if not any(runs):
        return []
    least = [
        min(row.completion_probability for row in run.maintenance) if run else None for run in runs
    ]
    return [
        numbers(("Simulated", "mean"), (run.profit.mean if run else None for run in runs), spell),
        numbers(("Worst 5%", "below"), (run.profit.p05 if run else None for run in runs), spell),
        numbers(("Least", "finished"), least, chance_text),
    ]


def _findings(problem: Problem, sweep: Sweep, spell: Callable[[float], str]) -> list[str]:
    verb = "set to each value" if sweep.mode == "set" else "multiplied by each factor"
    findings = [f"The best plan with {sweep.vary} {verb}."]
    planned = {p.value: p.profit for p in sweep.points if p.profit is not None}
    simulated = {p.value: p.simulation.profit.mean for p in sweep.points if p.simulation}
    for name, profits in (("planned", planned), ("simulated", simulated)):
        if len(profits) > 1:
            best = max(profits, key=lambda value: float(f"{profits[value]:.9g}"))
            amount = words.with_unit(spell(profits[best]), problem.currency)
            findings.append(f"The {name} profit is highest at {_value(best)}: {amount}.")
    return findings
