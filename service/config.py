"""What an administrator configures, all through environment variables."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path

PREFIX = "BREAKERRANK_"


class SetupError(Exception):
    """The service cannot work as it is set up. The message says what to change."""


@dataclass(frozen=True, repr=False)
class Config:
    """Each field is a variable with the prefix. docs/service.md explains them."""

    home: str = ""
    database_url: str = ""
    url: str = ""
    trusted_proxy: str = ""
    smtp_host: str = ""
    smtp_port: str = ""
    smtp_security: str = "starttls"
    smtp_user: str = ""
    smtp_password: str = ""
    smtp_from: str = ""
    smtp_ca_file: str = ""
    report_folder: str = ""
    fonts: str = ""

    def __post_init__(self) -> None:
        if self.smtp_security not in ("starttls", "tls", "none"):
            raise SetupError(f"{PREFIX}SMTP_SECURITY must be starttls, tls or none.")
        if self.smtp_port and not (self.smtp_port.isdecimal() and int(self.smtp_port) < 65536):
            raise SetupError(f"{PREFIX}SMTP_PORT must be the number of a port.")
        if self.smtp_host and not self.smtp_from:
            raise SetupError(f"Set {PREFIX}SMTP_FROM to the address that mail is sent from.")
        if self.smtp_user and self.smtp_security == "none":
            raise SetupError(
                f"A login would travel unencrypted. Set {PREFIX}SMTP_SECURITY to starttls or tls."
            )

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "Config":
        given = {f.name: environment.get(PREFIX + f.name.upper()) for f in fields(cls)}
        return cls(**{name: value for name, value in given.items() if value})

    @property
    def folder(self) -> Path:
        from platformdirs import user_data_path

        return Path(self.home).expanduser() if self.home else user_data_path("breakerrank", False)
