"""How the stack starts `lotwise api` and `lotwise worker`, whether or not they are on the PATH."""

from lotwise_cli.main import main

main(prog_name="lotwise")
