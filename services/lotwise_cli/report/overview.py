"""A large plan in totals."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from statistics import fmean

from lotwise import Maintenance, Result
from lotwise_cli.figures import amount_format, chance_text
from lotwise_cli.report.maintenance import has_pm, is_carried, shows_crew
from lotwise_cli.tables import Cell, Column, table


def by_machine(result: Result) -> list[str]:
    worked: dict[str, list[Maintenance]] = {row.machine: [] for row in result.maintenance}
    for row in result.maintenance:
        if not row.idle:
            worked[row.machine].append(row)
    machines = list(worked)
    lots = Counter(lot.machine for lot in result.lots)
    shares = [fmean([r.out_of_control_share for r in rows] or [0]) for rows in worked.values()]
    chances = [min((r.completion_probability for r in rows), default=1) for rows in worked.values()]
    failures = ((row.machine, row.expected_failures) for row in result.maintenance)
    columns = [
        Column(("Periods", "worked"), [f"{len(rows):,}" for rows in worked.values()], True),
        Column("Lots", [f"{lots[machine]:,}" for machine in machines], True),
        _totals("Made", machines, ((lot.machine, lot.quantity) for lot in result.lots)),
        _totals("Breakdowns", machines, failures),
        Column(("Out of", "control"), [f"{share:.1%}" for share in shares], True),
        Column(("Least chance", "to finish"), [chance_text(chance) for chance in chances], True),
    ]
    return table([Column("Machine", machines)], columns)


def by_carried_machine(result: Result) -> list[str]:
    machines = defaultdict(list)
    for row in filter(is_carried, result.maintenance):
        machines[row.machine].append(row)
    if not machines:
        return []
    paths = list(machines.values())
    age = amount_format(row.closing_age or 0 for rows in paths for row in rows)
    columns = [
        Column(("Periods", "with PM"), [f"{sum(map(has_pm, rows)):,}" for rows in paths], True),
        Column(("Opening", "age"), [age(rows[0].opening_age or 0) for rows in paths], True),
        Column(("Closing", "age"), [age(rows[-1].closing_age or 0) for rows in paths], True),
    ]
    if any(row.roster for rows in paths for row in rows):
        counts = [Counter(row.roster for row in rows if row.roster) for rows in paths]
        worked = [[f"{count:,} {name}" for name, count in each.items()] for each in counts]
        columns.append(Column("Periods by roster", worked))
    return table([Column("Machine", list(machines))], columns)


def by_period(result: Result) -> list[str]:
    periods = list(dict.fromkeys(row.period for row in result.maintenance))
    lots = Counter(lot.period for lot in result.lots)
    of_sales = {"Sold": "sold", "In stock": "stock", "Owed": "backlog", "Lost": "lost"}
    columns = [
        Column("Lots", [f"{lots[period]:,}" for period in periods], True),
        _totals("Made", periods, ((lot.period, lot.quantity) for lot in result.lots)),
        _totals("Nonconforming", periods, ((lot.period, lot.nonconforming) for lot in result.lots)),
        *(
            _totals(heading, periods, [(sale.period, getattr(sale, name)) for sale in result.sales])
            for heading, name in of_sales.items()
        ),
    ]
    if shows_crew(result.maintenance):
        crew = ((row.period, row.crew_time or 0) for row in result.maintenance)
        columns.append(_totals(("Crew", "time"), periods, crew))
    return table([Column("Period", periods)], columns)


def _totals(heading: Cell, keys: Sequence[str], amounts: Iterable[tuple[str, float]]) -> Column:
    sums: dict[str, float] = defaultdict(float)
    for key, amount in amounts:
        sums[key] += amount
    totals = [round(sums[key], 6) for key in keys]
    return Column(heading, list(map(amount_format(totals), totals)), True)
