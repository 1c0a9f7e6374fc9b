"""The benchmarks' own MIP must be exact, or a comparison with it would mean nothing."""

import pytest

from benchmarks import methods, page
from benchmarks.problems import asked, with_options
from benchmarks.unseen import KINDS
from lotwise_schemas import load_problem
from tests.engine.solving import case
from tests.paths import EXPECTED


@pytest.mark.parametrize(
    "name", ["lost-sales", "min-stock", "pinned-lot", "shortage-forbidden", "two-machines"]
)
def test_the_mip_proves_the_known_optimum(name):
    run = methods.mip(with_options(case(name), gap=1e-7), shortlisted=False)
    assert (run.profit, run.bound) == pytest.approx([EXPECTED[name]["profit"]] * 2, abs=0.01)


def test_a_shortlist_of_patterns_gives_a_plan_but_no_bound():
    run = methods.mip(case("paper-1"), shortlisted=True)
    assert 0 < run.profit <= EXPECTED["paper-1"]["profit"] + 0.01
    assert run.bound is run.gap is None


def test_the_hard_shapes_fit_on_carried_machines():
    problem = load_problem(KINDS["shop-m-big-lots-pool"][0](1))
    assert len(problem.routings) == len(problem.products) * len(problem.machines)
    for routing in problem.routings:
        assert 1 < (routing.min_lot or routing.lot_multiple) / routing.rate < 48


def test_a_row_replaces_its_namesake_except_in_a_trial(tmp_path, monkeypatch):
    path = tmp_path / "page.md"
    path.write_text("Before\n<!-- t -->\n<!-- /t -->\nAfter\n")
    for row in ["a", "1"], ["b", "2"], ["a", "3"]:
        page.write_row("t", ["Name", "Value"], row, path)
    monkeypatch.setattr(asked, "scale", 0.1)
    page.write_row("t", ["Name", "Value"], ["b", "4"], path)
    assert path.read_text().endswith("---: |\n| a | 3 |\n| b | 2 |\n<!-- /t -->\nAfter\n")
