"""`lotwise diff`."""

import click

from lotwise import Differences
from lotwise_cli.client import Client, loaded, server_option
from lotwise_cli.cycle.printers import differences_report
from lotwise_cli.cycle.reading import FILE, allow_one_from_standard_input
from lotwise_cli.errors import BadInput
from lotwise_cli.files import Output, refuse_to_overwrite
from lotwise_cli.output import emit, json_text, output_options
from lotwise_cli.source import open_input, sheet_options
from lotwise_schemas import InvalidInput
from lotwise_schemas.cycle.answers import DifferencesSchema
from lotwise_schemas.cycle.requests import TwoPlans
from lotwise_schemas.cycle.sheets_in import read_compared_plan
from lotwise_schemas.cycle.sheets_out import difference_sheets
from lotwise_schemas.plans import OwnPlanSchema


@click.command()
@click.argument("old", type=FILE)
@click.argument("new", type=FILE)
@server_option
@output_options
@sheet_options
def diff(old: str, new: str, client: Client | None, as_json: bool, output: Output | None) -> None:
    """Say what changed from the plan OLD to the plan NEW.

    Each is a result, or your own plan as for evaluate. Periods that are over when the later plan
    starts are not compared.
    """
    allow_one_from_standard_input([old, new])
    before, after = (open_input(source, read_compared_plan) for source in (old, new))
    for each in (old, new):
        refuse_to_overwrite(each, output)
    try:
        found = _differences(TwoPlans(old=before, new=after), client)
    except InvalidInput as error:
        raise BadInput(f"{error.faults[0].detail} [{error.faults[0].code}]") from None
    emit(
        lambda: json_text(DifferencesSchema().write(found)),
        lambda: differences_report(found, brief=output is not None),
        lambda: difference_sheets(found),
        as_json=as_json,
        output=output,
    )


def _differences(plans: TwoPlans, client: Client | None) -> Differences:
    if client is None:
        return plans.differences()
    request = {
        name: OwnPlanSchema().write(side.plan) | {"profit": side.profit}
        for name, side in vars(plans).items()
    }
    found: Differences = loaded(DifferencesSchema().load, client.post("/v1/diffs", request))
    return found
