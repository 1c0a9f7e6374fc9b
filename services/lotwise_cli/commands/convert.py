"""`lotwise convert`."""

import click

from lotwise import Problem
from lotwise_cli.files import Output, check_output, refuse_to_overwrite
from lotwise_cli.output import emit, json_text, problem_tables
from lotwise_cli.source import open_input, sheet_options
from lotwise_schemas import dump_problem, dump_result
from lotwise_schemas.sheets import read_any, result_sheets


@click.command()
@click.argument("source", metavar="IN", type=click.Path(allow_dash=True, readable=False))
@click.argument("output", metavar="OUT", type=click.Path(readable=False), callback=check_output)
@click.option("--json", "as_json", is_flag=True, help="Print it as JSON too.")
@sheet_options
def convert(source: str, output: Output, as_json: bool) -> None:
    """Write the problem or result IN in the form that OUT names, with nothing lost.

    \b
      plant.json   JSON; - is standard input or output
      plant.xlsx   a workbook
      plant/       a folder of CSV files
      plant.zip    a zip of them
    """
    read = open_input(source, read_any)
    refuse_to_overwrite(source, output)
    emit(
        lambda: json_text(dump_problem(read) if isinstance(read, Problem) else dump_result(read)),
        list,
        lambda: problem_tables(read, output) if isinstance(read, Problem) else result_sheets(read),
        as_json=as_json,
        output=output,
    )
