"""A caller's program, with every public name and argument of b3aa093. It prints what it learns."""

import json
from dataclasses import replace

import lotwise
import lotwise_schemas as schemas
from lotwise import Exponential, Gamma, Lognormal, Weibull

press = lotwise.Machine(
    id="press",
    working_time=(1.0, 0.9),
    shift=Weibull(shape=3, lambda_=4.5),
    failure=Weibull(shape=2.5, scale=0.5),
    pm_levels=(
        lotwise.PmLevel(id="full", cost=350, effect=0.95, duration=0.01),
        lotwise.PmLevel(id="light", cost=175),
        lotwise.PmLevel(id="none"),
    ),
    pm_slots=(1, 2),
    pm_imperfectness=0.85,
    inspection_cost=80,
    repair_cost=120,
    repair_time=0.01,
    restoration_cost=170,
    restoration_cost_per_time=2700,
    may_idle=True,
)
saw = lotwise.Machine(id="saw", shift=Gamma(shape=2, scale=1), failure=Exponential(mean=2))
oven = lotwise.Machine(id="oven", working_time=(0, 1), shift=Lognormal(sigma=0.5, median=1))
product = lotwise.Product(
    id="A",
    demand=(90, 140),
    price=120,
    nonconforming_price=25,
    holding_cost=(4, 3),
    shortage="lost",
    shortage_cost=25,
    opening_stock=10,
    opening_backlog=5,
    min_stock=2,
)
routing = lotwise.Routing(
    product="A",
    machine="press",
    rate=150,
    nonconforming_rate=0.25,
    production_cost=70,
    setup_cost=(500, 490),
    setup_time=0.02,
    min_lot=10,
    max_lot=100,
    lot_multiple=5,
)
slower = [lotwise.Routing(product="A", machine=m, rate=20) for m in ("saw", "oven")]
problem = lotwise.Problem(
    periods=(lotwise.Period(id="Jan", length=1), lotwise.Period(id="Feb")),
    products=(product,),
    machines=(press, saw, oven),
    routings=(routing, *slower),
    version=1,
    name="Works",
    time_unit="month",
    currency="EUR",
    metadata={"order": [7, None]},
    accounting="published",
    capacity_confidence=0.6,
    pm_budget=600,
    pinned_pm=(lotwise.PinnedPm(machine="press", period="Jan", levels=("full",)),),
    pinned_lots=(lotwise.PinnedLot(product="A", machine="saw", period="Jan", quantity=12),),
    options=lotwise.Options(time_limit=30, gap=0, method="enumerate", seed=3),
)

seen = []
options = lotwise.Options(gap=0)
result = lotwise.solve(problem, options, workers=1, on_progress=seen.append, stop=lambda: False)
by_name = lotwise.solve(problem=problem, options=None, workers=1)

cell = {"machine": "press", "period": "Jan"}
terms = {"revenue": 99, "nonconforming_revenue": 9, "production": 1, "setup": 2, "holding": 3}
terms |= {"shortage": 4, "pm": 5, "inspection": 6, "repair": 7, "restoration": 8}
figures = {"available_time": 0.8, "out_of_control_share": 0.1, "expected_failures": 0.3}
figures |= {"shift_probability": 0.2, "completion_probability": 0.9}
amounts = {"sold": 9, "sold_nonconforming": 1, "stock": 0, "nonconforming_stock": 0}
amounts |= {"backlog": 2, "lost": 0}
progress = lotwise.Progress(chunks_done=1, chunks_total=2, profit=72, bound=90, gap=0.25)
notice = lotwise.Notice(code="mine", message="Checked.", product="A", **cell, amount=1)
own = lotwise.Result(
    status="feasible",
    stopped_by="cancel",
    profit=progress.profit,
    bound=progress.bound,
    gap=progress.gap,
    breakdown=lotwise.Breakdown(**terms),
    maintenance=(
        lotwise.Maintenance(**cell, levels=("full",), idle=False, times=(0.5,), **figures),
    ),
    lots=(lotwise.Lot(product="A", **cell, quantity=10, conforming=9, nonconforming=1),),
    sales=(lotwise.Sale(product="A", period="Jan", **amounts),),
    reasons=(notice,),
    warnings=(notice,),
    stats={"seconds": 1},
    name="Mine",
    time_unit="month",
    currency="EUR",
    metadata={"a": 1},
)


def refusal(call, argument):
    try:
        call(argument)
    except schemas.InvalidInput as error:
        faults = [[fault.code, fault.pointer, fault.place] for fault in error.faults]
        return [isinstance(error, schemas.Unreadable), isinstance(error, schemas.TooLarge), faults]
    except ValueError:
        return "ValueError"


data = schemas.dump_problem(problem=problem)
text = json.dumps(data).encode()
fault = schemas.Fault(code="late", pointer="/demand", detail="too late.")
in_sheet = schemas.SheetFault("late", "/demand", "too late.", sheet="products", cell="B7")
learnt = {
    "result": schemas.dump_result(result=replace(result, stats={})),
    "enumerated": [by_name.status, by_name.profit],
    "stats": [name in result.stats for name in ("seconds", "chunks", "method", "workers")],
    "progress": [isinstance(seen[-1], lotwise.Progress), seen[-1].profit],
    "helpers": [press.slot_counts, press.effects, problem.working_times(machine=press)],
    "profit": own.breakdown.profit,
    "own": schemas.dump_result(own),
    "problem": data,
    "round trips": [
        schemas.load_problem(mapping=schemas.parse_json(text)) == problem,
        schemas.load_result(mapping=schemas.dump_result(own)) == own,
    ],
    "seed": schemas.read_problem(data=text, options={"seed": 9}).options.seed,
    "refusals": [
        refusal(schemas.load_problem, data | {"pm_budget": -1, "pm_budgte": 1}),
        refusal(schemas.parse_json, b"{"),
        refusal(schemas.read_problem, b" " * (2**25 + 1)),
        refusal(lotwise.solve, replace(problem, routings=(replace(routing, product="B"),))),
    ],
    "faults": [
        fault.under(key=0, label="Row 1").pointer,
        in_sheet.place,
        str(schemas.InvalidInput(faults=[fault, in_sheet], valid_data=None)),
        str(schemas.InvalidInput.because(code="late", detail="too late.")),
    ],
}
print(json.dumps(learnt, indent=1))
