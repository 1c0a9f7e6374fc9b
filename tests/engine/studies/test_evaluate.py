import pytest

from lotwise_schemas import InvalidInput, load_problem
from lotwise_schemas.studies.plans import load_plan
from tests.engine.studies.asking import (
    ask,
    by_hand,
    case,
    faults,
    plan_by_hand,
    solved,
    with_machine,
)

IDLE = None


def test_a_plan_is_priced_with_the_best_sales_and_is_never_called_optimal():
    result = ask(
        "evaluation", problem=by_hand(), plan=plan_by_hand(80, levels=(["full"], ["none"]))
    )

    assert (result["status"], result["bound"], result["gap"]) == ("feasible", None, None)
    assert [sale["sold"] for sale in result["sales"]] == [50, 30]
    assert result["profit"] == pytest.approx(800 - 320 - 20 - 30 - 40 - 30 - 10)


@pytest.mark.parametrize(
    "name",
    ["paper-1", "capacity-confidence", "shutdown", "two-machines", "rising-price", "min-stock"],
)
def test_a_solved_plan_evaluates_to_itself(name):
    result = solved(case(name))

    evaluated = ask("evaluation", problem=case(name), plan=result)

    assert evaluated["status"] == "feasible"
    assert evaluated["breakdown"] == pytest.approx(result["breakdown"])
    assert evaluated["maintenance"] == result["maintenance"]
    assert evaluated["warnings"] == result["warnings"]


def changed(table, fields):
    problem = by_hand()
    return problem | ({table: [problem[table][0] | fields]} if table else fields)


PIN = {"machine": "M", "period": "2"}


@pytest.mark.parametrize(
    ("problem", "plan", "broken"),
    [
        (by_hand(), plan_by_hand(50, 120), ("available_time", "2", 0.2)),
        (by_hand(), plan_by_hand(levels=(["none"], IDLE)), ("may_idle", "2", 1)),
        (by_hand(), plan_by_hand(levels=(["none"] * 3, ["none"])), ("pm_slots", "1", 2)),
        (changed("machines", {"working_time": [1, 0]}), plan_by_hand(), ("pm_in_shutdown", "2", 1)),
        (
            changed("machines", {"may_idle": True}),
            plan_by_hand(0, 10, levels=(["none"], IDLE)),
            ("available_time", "2", 0.1),
        ),
        (changed("routings", {"min_lot": 60}), plan_by_hand(0, 50), ("min_lot", "2", 10)),
        (changed("routings", {"max_lot": 60}), plan_by_hand(75), ("max_lot", "1", 15)),
        (changed("routings", {"lot_multiple": 25}), plan_by_hand(50, 53), ("lot_multiple", "2", 3)),
        (changed("products", {"min_stock": [0, 40]}), plan_by_hand(30), ("min_stock", "2", 10)),
        (
            changed("products", {"shortage": "forbidden"}),
            plan_by_hand(50, 45),
            ("forbidden_shortage", "2", 5),
        ),
        (
            changed(None, {"pm_budget": 50}),
            plan_by_hand(levels=(["full"], ["full"])),
            ("pm_budget", None, 10),
        ),
        (
            changed(None, {"pinned_pm": [PIN | {"levels": ["full"]}]}),
            plan_by_hand(),
            ("pinned_pm", "2", 1),
        ),
        (
            changed(None, {"pinned_lots": [PIN | {"product": "A", "quantity": 40}]}),
            plan_by_hand(50),
            ("pinned_lot", "2", 40),
        ),
    ],
)
def test_a_broken_rule_has_its_place_and_amount(problem, plan, broken):
    result = ask("evaluation", problem=problem, plan=plan)

    assert (result["status"], result["profit"]) == ("infeasible", None)
    [reason] = result["reasons"]
    assert (reason["code"], reason.get("period"), round(reason["amount"], 9)) == broken


def test_every_broken_rule_is_listed_at_once():
    problem = changed("routings", {"max_lot": 90}) | {"pm_budget": 0}

    result = ask("evaluation", problem=problem, plan=plan_by_hand(110, 95, levels=(["full"], IDLE)))

    assert [reason["code"] for reason in result["reasons"]] == [
        *("may_idle", "pm_budget", "max_lot", "max_lot", "available_time", "available_time")
    ]


@pytest.mark.parametrize(
    ("quantity", "status"), [(100.00009, "feasible"), (100.00011, "infeasible")]
)
def test_a_rule_holds_within_a_millionth(quantity, status):
    assert ask("evaluation", problem=by_hand(), plan=plan_by_hand(quantity))["status"] == status


def test_maintenance_may_be_left_out_where_there_is_no_choice():
    problem = with_machine(by_hand(), working_time=[0, 1]) | {
        "pinned_pm": [PIN | {"levels": ["full"]}]
    }

    rows = ask("evaluation", problem=problem, plan={"lots": []})["maintenance"]

    assert [(row["idle"], row["levels"]) for row in rows] == [(True, []), (False, ["full"])]


LOT = plan_by_hand(5)["lots"][0]


@pytest.mark.parametrize(
    ("change", "pointer", "code"),
    [
        ({"lots": None}, "/plan/lots", "missing_field"),
        ({"lots": [LOT | {"product": "a"}]}, "/plan/lots/0/product", "unknown_id"),
        ({"lots": [LOT | {"quantity": -1}]}, "/plan/lots/0/quantity", "out_of_range"),
        ({"lots": [LOT | {"product": "B"}]}, "/plan/lots/0", "no_routing"),
        ({"lots": [LOT, LOT]}, "/plan/lots/1", "repeated_row"),
        ({"maintenance": [PIN | {"levels": ["full"]}]}, "/plan/maintenance", "missing_row"),
        ({"maintenance": [PIN | {"levels": ["x"]}]}, "/plan/maintenance/0/levels/0", "unknown_id"),
        (
            {"maintenance": [PIN | {"levels": ["full"], "idle": True}]},
            "/plan/maintenance/0/idle",
            "conflicting_fields",
        ),
    ],
)
def test_what_is_no_plan_of_the_problem_is_bad_input(change, pointer, code):
    problem = by_hand()
    problem["products"].append({"id": "B", "demand": 0, "price": 1})

    [fault] = faults("evaluation", problem=problem, plan=plan_by_hand() | change)

    assert (fault.pointer, fault.code) == (pointer, code)


def test_a_plans_unknown_ids_are_listed_with_its_other_faults():
    problem, cell = case("paper-2"), {"machine": "press", "period": "Jan"}
    plan = {
        "maintenance": [cell | {"levels": ["full"], "idle": True}],
        "lots": [cell | {"product": "A", "quantity": -1}, cell | {"product": "C", "quantity": 1}],
    }
    # Bad values come first, and then what does not fit the problem.
    pointers = ["/lots/0/quantity", "/maintenance/0/idle", "/lots/1/product"]

    with pytest.raises(InvalidInput) as in_file:
        load_plan(plan, load_problem(problem))
    with pytest.raises(InvalidInput) as in_request:
        ask("evaluation", problem=problem, plan=plan)

    assert [fault.pointer for fault in in_file.value.faults] == pointers
    assert [fault.pointer for fault in in_request.value.faults] == [f"/plan{p}" for p in pointers]
