"""Running the application under waitress."""

import logging
from typing import Any

from flask import Flask
from waitress import create_server

from questionnaires.limits import MB

MAX_REQUEST_MB = 120
LARGEST_ID = 2**31 - 1


def listen(app: Flask, host: str, port: int, trusted_proxy: str = "") -> tuple[Any, str]:
    """A server that is bound but not yet running, and the address to open in a browser."""
    # waitress warns whenever a request has to wait, which is normal under load.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    proxy = {
        "trusted_proxy": trusted_proxy,
        "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto",
    }
    server = create_server(
        app,
        host=host,
        port=port,
        threads=32,
        **(proxy if trusted_proxy else {}),
        ident="breakerrank",
        # The application refuses at its own limit, with advice. This one only bounds the spool.
        max_request_body_size=2 * MAX_REQUEST_MB * MB,
    )
    bound = getattr(server, "effective_port", None) or server.effective_listen[0][1]
    name = "127.0.0.1" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    return server, f"http://{name}:{bound}"
