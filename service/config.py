"""What an administrator configures, all through environment variables."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

PREFIX = "BREAKERRANK_"


class SetupError(Exception):
    """The service cannot work as it is set up. The message says what to change."""


def _variable(help: str, default: str = "") -> Any:
    return field(default=default, metadata={"help": help}, repr=False)


@dataclass(frozen=True)
class Config:
    home: str = _variable("The data folder. Default: the platform's user data folder.")
    database_url: str = _variable(
        "PostgreSQL, as `postgresql://USER:PASSWORD@HOST/NAME`. Default: SQLite in the data folder."
    )
    url: str = _variable(
        "The address under which users reach the service, for links. With `https://`, cookies "
        "are sent over TLS only."
    )
    trusted_proxy: str = _variable(
        "The IP address of a reverse proxy, whose `X-Forwarded-For` and `-Proto` are believed."
    )

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "Config":
        given = {f.name: environment.get(PREFIX + f.name.upper()) for f in fields(cls)}
        return cls(**{name: value for name, value in given.items() if value})

    @property
    def folder(self) -> Path:
        from platformdirs import user_data_path

        return Path(self.home).expanduser() if self.home else user_data_path("breakerrank", False)
