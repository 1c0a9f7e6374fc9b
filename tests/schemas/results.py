"""Results written out by hand, for tests of how they are stored and shown."""

from lotwise import Breakdown, Lot, Maintenance, Notice, Result, Sale


def result_for(
    products=("A",), periods=("Jan",), machines=("press",), amount=50.25, levels=("pm",)
):
    """Every product is made on the first machine and sold, in every period."""
    wear = {"out_of_control_share": 0.02, "expected_failures": 0.3, "shift_probability": 0.4}
    time = {"idle": False, "available_time": 0.875, "completion_probability": 0.57}
    times = tuple((slot + 1) / (len(levels) + 1) for slot in range(len(levels)))
    rest = {"sold_nonconforming": 0, "stock": 0, "nonconforming_stock": 0, "backlog": 0, "lost": 0}
    made = {"machine": machines[0], "quantity": amount, "conforming": amount, "nonconforming": 0}
    costs = {"production": 100, "setup": 90, "holding": 8, "shortage": 7}
    upkeep = {"pm": 60, "inspection": 5, "repair": 4, "restoration": 3}
    breakdown = Breakdown(revenue=100 * amount, nonconforming_revenue=2, **costs, **upkeep)
    return Result(
        status="optimal",
        stopped_by="proof",
        profit=breakdown.profit,
        bound=breakdown.profit,
        gap=0.0,
        breakdown=breakdown,
        maintenance=tuple(
            Maintenance(machine=m, period=t, levels=levels, times=times, **wear, **time)
            for m in machines
            for t in periods
        ),
        lots=tuple(Lot(product=p, period=t, **made) for p in products for t in periods),
        sales=tuple(
            Sale(product=p, period=t, sold=amount, **rest) for p in products for t in periods
        ),
        stats={"seconds": 0.25, "chunks": 3},
        metadata={"order": None, "rows": [1, {"a": 2.5}]},
    )


PLAN = result_for(amount=1 / 3)
NO_PLAN = Result(
    status="infeasible",
    stopped_by="proof",
    reasons=(Notice(code="capacity", message="Too little time.", period="Jan", amount=0.0),),
)
