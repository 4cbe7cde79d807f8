"""The event log and the access log. No secret reaches either, whoever writes the line."""

import logging
import re
import time
from logging.handlers import RotatingFileHandler
from urllib.parse import unquote

from questionnaires.words import on_one_line
from service.config import PREFIX, Config, SetupError

ACCESS = "service.access"
_FILE_BYTES, _OLD_FILES = 20_000_000, 10
# One-time links, even if they are cut short; and whatever is as long as a token.
_SECRET = re.compile(r"(?:(?<=/setup/)|(?<=/answer/))[\w%-]+|(?a:[\w-]{43,})", re.IGNORECASE)


class _Discreet(logging.Formatter):
    def __init__(self, config: Config) -> None:
        super().__init__("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%dT%H:%M:%SZ")
        self.converter = time.gmtime
        found = re.search(r"://[^:/]*:(.+)@", config.database_url)
        known = [config.smtp_password, config.oidc_client_secret, found[1] if found else ""]
        self._known = [own for text in known for own in (text, unquote(text)) if len(own) > 3]

    def formatMessage(self, record: logging.LogRecord) -> str:
        return on_one_line(super().formatMessage(record))

    def format(self, record: logging.LogRecord) -> str:
        text = super().format(record)
        for secret in self._known:
            text = text.replace(secret, "***")
        return _SECRET.sub("***", text)


def start_logs(config: Config, serving: bool) -> logging.Handler:
    """Returns the event log. A command other than `serve` adds to it only if it is a file."""

    def handler(file: str, name: str) -> logging.Handler:
        found: logging.Handler = logging.StreamHandler() if serving else logging.NullHandler()
        try:
            if file:
                found = RotatingFileHandler(file, "a", _FILE_BYTES * serving, _OLD_FILES, "utf-8")
        except OSError as error:
            raise SetupError(f"{PREFIX}{name}: cannot write {file} ({error.strerror}).") from None
        found.setFormatter(_Discreet(config))
        return found

    # A log on a full disk must not tell of each line that it loses.
    logging.raiseExceptions = False
    logging.getLogger("service").setLevel((config.log_level or "info").upper())
    logging.getLogger().addHandler(events := handler(config.log_file, "LOG_FILE"))
    if serving and config.access_log_file not in ("", config.log_file):
        access = logging.getLogger(ACCESS)
        access.addHandler(handler(config.access_log_file, "ACCESS_LOG_FILE"))
        access.propagate = False
        access.setLevel(min(logging.INFO, access.getEffectiveLevel()))
    return events
