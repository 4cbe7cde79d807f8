"""The command that runs the service."""

import click

from service.cli.running import say


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option(
    "--port",
    default=8000,
    show_default=True,
    type=click.IntRange(0, 65535),
    help="0 takes any free port.",
)
@click.option("--demo", is_flag=True, help="Open on the example.")
def serve(host: str, port: int, demo: bool) -> None:
    """Serve the pages and the HTTP API."""
    from service.web import create_app
    from service.web.server import listen

    try:
        server, address = listen(create_app(), host, port)
    except (OSError, ValueError) as error:
        advice = "Choose another --port, or check --host."
        raise click.UsageError(f"Cannot listen on {host}:{port} ({error}). {advice}") from None
    click.echo(f"Serving on {address}{'/example' if demo else '/'}")
    say("Press Ctrl+C to stop.")
    server.run()


COMMANDS = (serve,)
