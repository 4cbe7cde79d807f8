"""Whether the service can work as it is configured, found out before anything depends on it."""

import importlib.util
import ipaddress
import ssl
import tempfile
import uuid
from collections.abc import Iterator
from email.utils import parseaddr
from pathlib import Path
from urllib.parse import urlsplit

from questionnaires.words import quoted
from service.config import PREFIX, Config, SetupError
from service.jobs import mail


def check_setup(config: Config) -> None:
    """Raises SetupError with a line for each fault. It calls no other server."""
    found = [*_folders(config), *_authorities(config), *_addresses(config), *_sign_on(config)]
    if found:
        raise SetupError("\n".join(f"{PREFIX}{name}: {fault}" for name, fault in found))


def send_test_mail(config: Config, to: str) -> None:
    if not mail.is_address(to):
        raise SetupError(f"{quoted(to)} is no mail address. Write it as name@host.")
    body = "This is a test. Scheduled reports can reach this address.\n"
    try:
        mail.send(config, mail.Mail(to, uuid.uuid4().hex, "Test mail from breakerrank", body))
    except mail.MailError as error:
        raise SetupError(str(error)) from None


def _folders(config: Config) -> Iterator[tuple[str, str]]:
    # The data folder is made at need, so it is the nearest existing one that must take a file.
    home = next(p for p in (config.folder, *config.folder.absolute().parents) if p.exists())
    logs = {"LOG_FILE": config.log_file, "ACCESS_LOG_FILE": config.access_log_file}
    folders: dict[str, str | Path] = {"HOME": home, "REPORT_FOLDER": config.report_folder}
    folders |= {name: Path(file).parent for name, file in logs.items() if file}
    for name, folder in folders.items():
        try:
            if folder:
                tempfile.NamedTemporaryFile(dir=folder, prefix=".", suffix=".tmp").close()
        except OSError as error:
            remedy = "Make the folder, and let this account write there."
            yield name, f"cannot write in {folder} ({error.strerror}). {remedy}"
    if config.fonts and not Path(config.fonts).is_dir():
        yield "FONTS", f"{config.fonts} is no folder. Name the folder that holds the fonts."


def _authorities(config: Config) -> Iterator[tuple[str, str]]:
    for name, file in (("SMTP", config.smtp_ca_file), ("OIDC", config.oidc_ca_file)):
        try:
            if file:
                ssl.create_default_context(cafile=file)
        except OSError as error:
            why = "it holds none" if isinstance(error, ssl.SSLError) else error.strerror
            fault = f"cannot read certificates from {file} ({why}). Name a PEM file."
            yield f"{name}_CA_FILE", fault


def _addresses(config: Config) -> Iterator[tuple[str, str]]:
    if config.url and not (_host(config.url) and not urlsplit(config.url).path.strip("/")):
        yield "URL", "write it as https://HOST or https://HOST:PORT, with no path."
    if config.smtp_from and not mail.is_address(parseaddr(config.smtp_from)[1]):
        yield "SMTP_FROM", f"{quoted(config.smtp_from)} is no mail address. Write name@host."
    if config.smtp_user and not config.smtp_password:
        yield "SMTP_PASSWORD", "it is not set, though a user is. Set both, or neither."
    if config.trusted_proxy not in ("", "*"):
        try:
            ipaddress.ip_address(config.trusted_proxy)
        except ValueError:
            yield "TRUSTED_PROXY", "give the proxy's one IP address, not a name or a range."


def _sign_on(config: Config) -> Iterator[tuple[str, str]]:
    groups = config.oidc_admin_groups or config.oidc_editor_groups or config.oidc_viewer_groups
    if not (config.oidc_issuer or config.oidc_client_id or groups):
        return
    if not (_host(config.oidc_issuer) and config.oidc_issuer.startswith("https://")):
        yield "OIDC_ISSUER", "give the provider's issuer, which begins with https://."
    if not config.oidc_client_id:
        yield "OIDC_CLIENT_ID", "give the id under which the provider knows this service."
    if not config.url:
        yield "URL", "single sign-on needs it, for the way back from the provider."
    if not groups:
        yield "OIDC_VIEWER_GROUPS", "no group has a role, so nobody could sign in. Name one."
    if not all(map(importlib.util.find_spec, ("authlib", "requests"))):
        yield "OIDC_ISSUER", 'single sign-on needs Authlib. Run: pip install ".[sso]"'


def _host(address: str) -> str | None:
    """Of a plain web address."""
    try:
        parts = urlsplit(address)
        plain = parts.port != 0 and not any(sign in address for sign in "?#@ ")
    except ValueError:
        return None
    return parts.hostname if plain and parts.scheme in ("http", "https") else None
