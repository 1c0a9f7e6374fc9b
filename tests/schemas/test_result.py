import json
from dataclasses import replace

import numpy as np
import pytest

from lotwise_schemas import dump_result, load_result
from tests.schemas.inputs import faults_of, places
from tests.schemas.results import NO_PLAN, PLAN


@pytest.mark.parametrize("result", [PLAN, NO_PLAN, replace(PLAN, stopped_by=None)])
def test_a_result_survives_json_to_the_last_digit(result):
    assert load_result(json.loads(json.dumps(dump_result(result)))) == result


def test_a_result_without_a_plan_has_the_same_fields_with_nulls():
    data = dump_result(NO_PLAN)
    assert data.keys() == dump_result(PLAN).keys()
    assert (data["profit"], data["breakdown"], data["lots"]) == (None, None, [])


def test_a_notice_leaves_out_the_places_that_do_not_apply():
    assert dump_result(NO_PLAN)["reasons"] == [
        {"code": "capacity", "message": "Too little time.", "period": "Jan", "amount": 0}
    ]


def test_numpy_figures_are_written_as_plain_json():
    row = replace(PLAN.maintenance[0], idle=np.False_, available_time=np.float32(0.875))
    assert json.dumps(dump_result(replace(PLAN, maintenance=(row,)))) == json.dumps(
        dump_result(PLAN)
    )


def test_fields_from_a_newer_version_are_skipped():
    data = dump_result(PLAN) | {"carbon": 3}
    data["lots"][0]["colour"] = "red"
    assert load_result(data) == PLAN


def test_a_damaged_result_is_refused_with_its_faults():
    data = dump_result(PLAN) | {"status": "great"}
    del data["lots"][0]["quantity"]
    assert places(faults_of(data, load_result)) == [
        ("/lots/0/quantity", "missing_field"),
        ("/status", "unknown_choice"),
    ]


def test_a_long_table_with_one_numpy_figure_is_written_as_plain_json():
    odd = replace(PLAN.sales[0], sold=np.float32(0.875))
    sales = dump_result(replace(PLAN, sales=(*PLAN.sales, odd)))["sales"]
    assert type(sales[-1]["sold"]) is float
    assert sales[:-1] == dump_result(PLAN)["sales"]
