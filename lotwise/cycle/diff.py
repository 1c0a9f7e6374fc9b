"""What changed between two plans, told as a planner would: a lot that moves is one change."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from math import isclose
from typing import TypeVar

from lotwise.checks.inputs.faults import Refusal
from lotwise.cycle.answers import Change, Differences, LotChange, LotSide, PmChange, PmSide, Profits
from lotwise.cycle.wording import amount
from lotwise.data.own_plan import OwnPlan
from lotwise.data.problem import NO_PM

_Side = TypeVar("_Side", PmSide, LotSide)
_Positions = Mapping[str, int]

# As for the rules: quantities this close are the same.
_TOLERANCE = 1e-6


def differences(old: OwnPlan, new: OwnPlan, profit: Profits) -> Differences:
    """Raises `Refusal` if the two cannot be plans of one plant."""
    before, after = _periods(old), _periods(new)
    _require_shared("period", before, after)
    _require_shared("machine", _machines(old), _machines(new))
    first = next((period for period in before if period in after), None)
    behind = [p for own in (before, after) if first in own for p in own[: own.index(str(first))]]
    behind = [period for period in behind if period not in before or period not in after]
    compared = [period for period in dict.fromkeys(before + after) if period not in behind]
    position = {period: t for t, period in enumerate(compared)}
    maintenance = _pm_changes(_patterns(old, position), _patterns(new, position), position)
    lots = _lot_changes(_lots(old, position), _lots(new, position), position)

    def when(change: PmChange | LotChange) -> int:
        return min(position[side.period] for side in (change.old, change.new) if side)

    return Differences(
        maintenance=tuple(sorted(maintenance, key=when)),
        lots=tuple(sorted(lots, key=when)),
        profit=profit,
        behind=tuple(behind),
        appended=tuple(period for period in compared if period not in before),
    )


def _periods(plan: OwnPlan) -> list[str]:
    """A plan has no list of periods. They are in order in the rows of its fullest machine."""
    rows = Counter(row.machine for row in plan.maintenance)
    fullest = sorted(plan.maintenance, key=lambda row: -rows[row.machine])
    return list(dict.fromkeys([row.period for row in fullest] + [lot.period for lot in plan.lots]))


def _machines(plan: OwnPlan) -> list[str]:
    return [row.machine for row in plan.maintenance] + [lot.machine for lot in plan.lots]


def _require_shared(noun: str, old: Sequence[str], new: Sequence[str]) -> None:
    if old and new and set(old).isdisjoint(new):
        detail = (
            f"The plans have no {noun} in common: the old one begins with {old[0]}, and the new "
            f"one with {new[0]}. Give two plans of one plant whose periods overlap."
        )
        raise Refusal.because("unrelated_plans", detail)


def _patterns(plan: OwnPlan, position: _Positions) -> dict[str, dict[str, PmSide]]:
    found: dict[str, dict[str, PmSide]] = defaultdict(dict)
    for row in plan.maintenance:
        if row.period in position:
            found[row.machine][row.period] = PmSide(
                period=row.period, levels=row.levels, roster=row.roster, idle=row.idle
            )
    return found


def _lots(plan: OwnPlan, position: _Positions) -> dict[str, dict[tuple[str, str], LotSide]]:
    found: dict[str, dict[tuple[str, str], LotSide]] = defaultdict(dict)
    for lot in plan.lots:
        if lot.quantity and lot.period in position:
            found[lot.product][lot.machine, lot.period] = LotSide(
                machine=lot.machine, period=lot.period, quantity=lot.quantity
            )
    return found


def _moves(
    gone: list[_Side], come: list[_Side], position: _Positions
) -> Iterator[tuple[_Side | None, _Side | None]]:
    """Each that went with the nearest in time that came, and then the rest alone."""
    waiting: dict[int, list[_Side]] = defaultdict(list)
    for side in come:
        waiting[position[side.period]].append(side)
    for distance in range(len(position)):
        if not gone or not any(waiting.values()):
            break
        left = []
        for side in gone:
            t = position[side.period]
            if near := waiting.get(t + distance) or waiting.get(t - distance):
                yield side, near.pop(0)
            else:
                left.append(side)
        gone = left
    yield from ((side, None) for side in gone)
    yield from ((None, side) for sides in waiting.values() for side in sides)


def _lot_changes(
    old: Mapping[str, Mapping[tuple[str, str], LotSide]],
    new: Mapping[str, Mapping[tuple[str, str], LotSide]],
    position: _Positions,
) -> Iterator[LotChange]:
    for product in {**old, **new}:
        before, after = old[product], new[product]
        for cell, lot in before.items():
            if cell in after and not _same_size(lot, after[cell]):
                yield _lot_change(product, lot, after[cell])
        gone = [lot for cell, lot in before.items() if cell not in after]
        come = [lot for cell, lot in after.items() if cell not in before]
        yield from (_lot_change(product, *pair) for pair in _moves(gone, come, position))


def _same_size(old: LotSide, new: LotSide) -> bool:
    return isclose(old.quantity, new.quantity, rel_tol=_TOLERANCE)


def _lot_change(product: str, old: LotSide | None, new: LotSide | None) -> LotChange:
    last = new or old
    assert last is not None
    change: Change
    size, place = amount(last.quantity), f"{last.period} on {last.machine}"
    if old is None or new is None:
        change = "added" if new else "dropped"
        text = f"a lot of {size} is {change} in {place}"
    elif (old.machine, old.period) == (new.machine, new.period):
        change = "resized"
        text = f"the lot in {place} goes from {amount(old.quantity)} to {size}"
    else:
        change = "moved"
        origin = old.period if old.machine == new.machine else f"{old.period} on {old.machine}"
        text = f"the lot of {amount(old.quantity)} moves from {origin} to {place}"
        text += "" if _same_size(old, new) else f", and becomes {size}"
    return LotChange(
        change=change,
        product=product,
        machine=last.machine,
        period=last.period,
        old=old,
        new=new,
        text=f"{product}: {text}.",
    )


def _jobs(side: PmSide | None) -> Counter[str]:
    return Counter(level for level in (side.levels if side else ()) if level != NO_PM)


def _pm_changes(
    old: Mapping[str, Mapping[str, PmSide]],
    new: Mapping[str, Mapping[str, PmSide]],
    position: _Positions,
) -> Iterator[PmChange]:
    for machine in {**old, **new}:
        gone: dict[str, list[PmSide]] = defaultdict(list)
        come: dict[str, list[PmSide]] = defaultdict(list)
        for period in position:
            before, after = old[machine].get(period), new[machine].get(period)
            for side, other, found in ((before, after, gone), (after, before, come)):
                for level in (_jobs(side) - _jobs(other)).elements():
                    found[level] += [side] if side else []
            if before and after and (text := _other_change(before, after)):
                yield _pm_change("changed", machine, None, before, after, text)
        yield from _job_changes(machine, gone, come, position)


def _job_changes(
    machine: str,
    gone: Mapping[str, list[PmSide]],
    come: Mapping[str, list[PmSide]],
    position: _Positions,
) -> Iterator[PmChange]:
    """Of the jobs that did not move, one that takes another's place is a change of level."""
    dropped: list[tuple[str, PmSide]] = []
    added: dict[str, list[tuple[str, PmSide]]] = defaultdict(list)
    for level in {**gone, **come}:
        for old, new in _moves(gone[level], come[level], position):
            if old and new:
                text = f"{level} moves from {old.period} to {new.period}"
                yield _pm_change("moved", machine, level, old, new, text)
            elif old:
                dropped.append((level, old))
            elif new:
                added[new.period].append((level, new))
    for level, old in dropped:
        if added[old.period]:
            other, new = added[old.period].pop(0)
            text = f"{level} in {old.period} becomes {other}"
            yield _pm_change("changed", machine, other, old, new, text)
        else:
            text = f"{level} in {old.period} is dropped"
            yield _pm_change("dropped", machine, level, old, None, text)
    for level, new in (job for jobs in added.values() for job in jobs):
        yield _pm_change("added", machine, level, None, new, f"{level} is added in {new.period}")


def _other_change(old: PmSide, new: PmSide) -> str:
    """In the roster, the idling, or the slots of the same jobs."""
    said = []
    if old.idle != new.idle or (old.roster != new.roster and old.roster and new.roster):
        said.append(f"{new.period} is {_worked(new)} instead of {_worked(old)}")
    if old.levels != new.levels and old.levels and new.levels and _jobs(old) == _jobs(new):
        slots = " to ".join(f"({', '.join(side.levels)})" for side in (old, new))
        said += [f"the slots of {new.period} go from {slots}"] * (old.idle == new.idle)
    return ", and ".join(said)


def _worked(side: PmSide) -> str:
    return "idle" if side.idle else f'on "{side.roster}"' if side.roster else "worked"


def _pm_change(
    change: Change,
    machine: str,
    level: str | None,
    old: PmSide | None,
    new: PmSide | None,
    text: str,
) -> PmChange:
    last = new or old
    assert last is not None
    return PmChange(
        change=change,
        machine=machine,
        period=last.period,
        level=level,
        old=old,
        new=new,
        text=f"{machine}: {text}.",
    )
