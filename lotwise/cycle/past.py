"""What the periods that are over have left: stock, ages, money spent, and PM that is still due."""

from collections.abc import Iterator
from dataclasses import replace

from lotwise.checks.inputs.wording import listed
from lotwise.cycle.inputs import Actuals, ActualStock
from lotwise.cycle.wording import amount
from lotwise.data.offers import levels_of
from lotwise.data.problem import NO_PM, Machine, Problem, Product, RequiredPm
from lotwise.data.result import Maintenance, Notice, Result
from lotwise.wear.carried import ages_at_slots
from lotwise.wear.lookup import PatternLookup

# Of a product's demand, or of the budget: what a solver's rounding may leave.
_DUST = 1e-9


class Past:
    """The first `behind` periods of a priced plan, as the actuals correct them."""

    def __init__(self, problem: Problem, plan: Result, behind: int, actuals: Actuals) -> None:
        self._problem, self._behind = problem, behind
        self._position = {period.id: t for t, period in enumerate(problem.periods)}
        self._planned: dict[str, list[Maintenance]] = {each.id: [] for each in problem.machines}
        for row in plan.maintenance:
            self._planned[row.machine].append(row)
        self._reported = {(row.machine, row.period): row.levels for row in actuals.maintenance}
        self._stock = {row.id: row for row in actuals.products}
        self._ages = {row.id: row.age for row in actuals.machines if row.age is not None}
        last = problem.periods[behind - 1].id
        self._sales = {sale.product: sale for sale in plan.sales if sale.period == last}
        self.warnings: list[Notice] = []

    def opened(self, product: Product) -> Product:
        sale, count = self._sales[product.id], self._stock.get(product.id, ActualStock(id=""))
        dust = _DUST * max(sale.sold, sale.stock, sale.backlog)
        if (held := sale.nonconforming_stock) > dust:
            message = (
                f"Product {product.id}: the plan holds {amount(held)} nonconforming units for a "
                "better price. A problem opens with none, so the next plan leaves them out."
            )
            self._warn("nonconforming_stock_left_out", message, product=product.id, by=held)
        stock, backlog = (units if units > dust else 0.0 for units in (sale.stock, sale.backlog))
        return replace(
            product,
            opening_stock=stock if count.stock is None else count.stock,
            opening_backlog=backlog if count.backlog is None else count.backlog,
        )

    def aged(self, machine: Machine) -> Machine:
        if machine.wear == "renewed":
            return machine
        if machine.id in self._ages:
            return replace(machine, opening_age=self._ages[machine.id])
        rows = self._over(machine.id)
        if all(self._done(row) == row.levels for row in rows):
            return replace(machine, opening_age=rows[-1].closing_age)
        age = machine.opening_age or 0.0
        for row in rows:
            time, levels = row.working_time or 0.0, self._done(row)
            levels += (NO_PM,) * (len(row.levels) - len(levels))
            age = ages_at_slots(machine, time, levels, age)[-1][1] + time / len(levels)
        return replace(machine, opening_age=age)

    def budget_left(self) -> float | None:
        if (budget := self._problem.pm_budget) is None:
            return None
        lookup = PatternLookup(self._problem)
        spent = sum(self._spent(machine, lookup) for machine in self._problem.machines)
        if (over := spent - budget) > _DUST * budget:
            message = (
                f"PM has cost {amount(spent)}, which is {amount(over)} more than the pm_budget of "
                f"{amount(budget)}. Nothing is left of it."
            )
            self._warn("pm_budget_overspent", message, by=over)
        return max(budget - spent, 0.0)

    def still_due(self, first: str) -> Iterator[tuple[RequiredPm, bool]]:
        """Each row that is not met yet, for periods from `first`, and whether it is overdue."""
        periods, behind = self._problem.periods, self._behind
        for row in self._problem.required_pm:
            opens = 0 if row.earliest is None else self._position[row.earliest]
            closes = len(periods) - 1 if row.latest is None else self._position[row.latest]
            # One that was done late is done all the same.
            chances = self._over(row.machine)[opens:]
            if any(set(self._done(each)) & set(row.any_of) for each in chances):
                continue
            planned = [each.period for each in chances if set(each.levels) & set(row.any_of)]
            overdue = closes < behind
            latest = first if overdue else periods[closes].id
            if planned or overdue:
                self._missed(row, planned[0] if planned else periods[closes].id, latest, overdue)
            earliest = first if opens < behind and row.earliest is not None else row.earliest
            yield replace(row, earliest=earliest, latest=latest), overdue

    def _over(self, machine: str) -> list[Maintenance]:
        return self._planned[machine][: self._behind]

    def _done(self, row: Maintenance) -> tuple[str, ...]:
        """A report of the planned jobs without their empty slots leaves them in their slots."""
        reported = self._reported.get((row.machine, row.period), row.levels)
        jobs = tuple(level for level in row.levels if level != NO_PM)
        return row.levels if reported == jobs else reported

    def _spent(self, machine: Machine, lookup: PatternLookup) -> float:
        """Unless it is reported, a renewed machine's PM counts with the chance that it was done."""
        cost = {level.id: level.cost for level in levels_of(machine)}
        return sum(
            sum(cost.get(level, 0.0) for level in self._done(row))
            if machine.wear == "carried" or (row.machine, row.period) in self._reported
            else lookup(machine, row.working_time or 0.0, row.levels).pm
            for row in self._over(machine.id)
        )

    def _missed(self, row: RequiredPm, period: str, latest: str, overdue: bool) -> None:
        when = "as soon as it can be done" if overdue else f"by {latest}"
        message = (
            f"Machine {row.machine}: the required {listed(row.any_of, 'or')} was missed in "
            f"{period}. It stays required, {when}."
        )
        self.warnings.append(
            Notice(code="required_pm_missed", message=message, machine=row.machine, period=period)
        )

    def _warn(self, code: str, message: str, *, by: float, product: str | None = None) -> None:
        self.warnings.append(Notice(code=code, message=message, product=product, amount=by))
