"""`lotwise api`."""

import click

from lotwise_cli.stack.options import address_options, listen, load_settings


@click.command()
@address_options
def api(host: str, port: int) -> None:
    """Run the API alone, on the Redis in LOTWISE_REDIS_URL.

    Any number of `lotwise api` and `lotwise worker` processes on one Redis are one service.
    """
    settings = load_settings(needs_redis=True)
    listener = listen(settings, host, port)
    from lotwise_api.server import run_api  # Only now, so that a refusal does not wait for it.

    run_api(settings, listener)
