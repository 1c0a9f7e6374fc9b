"""Pinned and required PM that has no time or no roster to take place in."""

from collections.abc import Iterator

from lotwise.data.offers import levels_of, offers
from lotwise.data.problem import Machine, PinnedPm, Problem, RequiredPm
from lotwise.data.result import Notice
from lotwise.formulation.carried_patterns import fits
from lotwise.infeasibility.wording import figure


def misfits(problem: Problem) -> Iterator[Notice]:
    machines = {machine.id: machine for machine in problem.machines}
    periods = {period.id: index for index, period in enumerate(problem.periods)}
    for pin in problem.pinned_pm:
        yield from pin_misfits(problem, machines[pin.machine], periods[pin.period], pin, "pinned")
    for row in problem.required_pm:
        first, last = (
            periods.get(row.earliest or "", 0),
            periods.get(row.latest or "", len(periods) - 1),
        )
        yield from _too_long(problem, machines[row.machine], range(first, last + 1), row)


def pin_misfits(
    problem: Problem, machine: Machine, t: int, pin: PinnedPm, kind: str
) -> Iterator[Notice]:
    def notice(code: str, text: str, amount: float) -> Notice:
        message = f"Machine {pin.machine} in period {pin.period}: {text}"
        return Notice(
            code=code, message=message, machine=pin.machine, period=pin.period, amount=amount
        )

    on_offer = () if pin.idle else offers(problem, machine, t)
    times = [offer.working_time for offer in on_offer if pin.roster in (None, offer.roster)]
    if on_offer and not times:
        text = f"the {kind} roster {pin.roster} has no working time then. Choose another."
        yield notice("roster", text, 0.0)
    elif machine.wear == "carried":
        duration_of = {level.id: level.duration for level in levels_of(machine)}
        duration, time = (
            sum(map(duration_of.__getitem__, pin.levels)),
            max(times, default=problem.periods[t].length),
        )
        if not fits(duration, time):
            text = (
                f"the {kind} PM takes {figure(duration)}, which is {figure(duration - time)} more "
                f"than the {'working time' if times else 'length'} of {figure(time)}. Move it, "
                "shorten it, or add time."
            )
            yield notice("pm_duration", text, duration - time)


def _too_long(
    problem: Problem, machine: Machine, window: range, row: RequiredPm
) -> Iterator[Notice]:
    if machine.wear != "carried":
        return
    duration = min(level.duration for level in levels_of(machine) if level.id in row.any_of)
    time = max(_longest_stop(problem, machine, t) for t in window)
    if not fits(duration, time):
        message = (
            f"Machine {machine.id}: its required {' or '.join(row.any_of)} takes "
            f"{figure(duration)}, but no period of its window has more than {figure(time)}. Widen "
            "the window to a shutdown, set may_idle, or shorten the duration."
        )
        period = problem.periods[window[-1]].id
        yield Notice(
            code="pm_duration",
            message=message,
            machine=machine.id,
            period=period,
            amount=duration - time,
        )


def _longest_stop(problem: Problem, machine: Machine, t: int) -> float:
    times = [offer.working_time for offer in offers(problem, machine, t)]
    return max(times + [problem.periods[t].length] * (machine.may_idle or not times))
