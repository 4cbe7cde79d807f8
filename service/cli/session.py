"""Opening the service's data for a command."""

import getpass
import logging
import os
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import TYPE_CHECKING

from service.cli.terminal import BAD_INPUT, NO_ANSWER, say, warn

if TYPE_CHECKING:
    from service.config import Config
    from service.store.audit import Actor
    from service.store.database import Database


@contextmanager
def configured() -> Iterator["Config"]:
    """Within it, a refusal becomes a message and an exit code."""
    from service.config import Config, SetupError, unknown_among
    from service.store.database import ConflictError, NotFoundError
    from service.store.outages import UnavailableError

    for fault in unknown_among(os.environ):
        warn(fault)
    try:
        yield Config.from_environment()
    except (SetupError, ConflictError, NotFoundError, OSError) as error:
        for line in str(error).splitlines():
            say(f"error: {line}")
        raise SystemExit(BAD_INPUT) from None
    except UnavailableError as error:
        say(f"error: {error}.")
        raise SystemExit(NO_ANSWER) from None


@contextmanager
def opened(create: bool = True, serving: bool = False) -> Iterator[tuple["Database", "Actor"]]:
    """The service's database, and the person at the command line for its audit log."""
    from service.jobs.setup_check import check_setup
    from service.logs import start_logs
    from service.store.audit import Actor
    from service.store.database import Database

    try:
        name = getpass.getuser()
    except (KeyError, OSError):
        name = "unknown"
    with configured() as config, ExitStack() as stack:
        if serving:
            check_setup(config)
        log = stack.enter_context(closing(start_logs(config, serving)))
        stack.callback(logging.getLogger().removeHandler, log)
        database = stack.enter_context(closing(Database.open(config, create)))
        if not (serving or database.has_data()):
            say(f"note: there were no data in {database.place} yet.")
        yield database, Actor(f"command line:{name}")
