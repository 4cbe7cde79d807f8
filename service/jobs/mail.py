"""Sending a report by mail."""

import base64
import re
import smtplib
import ssl
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import formatdate, parseaddr
from functools import partial

from service.config import PREFIX, Config, SetupError
from service.reports.formats import MEDIA_TYPES

ASSUMED_SIZE = 10_000_000
"""For a server that states no limit."""
GREETING_S = 30
_SENDING_S, _RELAY_HEADERS = 120, 2000
_PORTS = {"starttls": 587, "tls": 465, "none": 25}
_ADDRESS = re.compile(r"[\w.%+'-]{1,64}@[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*", re.ASCII)


class MailError(Exception):
    """`final` means that the server has refused for good, with a code from 500."""

    def __init__(self, message: str, final: bool = False) -> None:
        super().__init__(message)
        self.final = final


class SilentServerError(MailError):
    """It did not answer in time."""


@dataclass(frozen=True)
class Mail:
    """`key` makes the Message-ID, so that mail programs can drop a copy sent by a retry.

    `elsewhere` says where the files are that are too large to attach.
    """

    to: str
    key: str
    subject: str
    body: str
    files: Mapping[str, bytes] = field(default_factory=dict)
    elsewhere: str = ""


def is_address(text: str) -> bool:
    return len(text) <= 254 and bool(_ADDRESS.fullmatch(text))


def send(config: Config, mail: Mail) -> None:
    """Raises MailError or SetupError. A server that lacks the TLS asked for gets nothing."""
    if not config.smtp_host:
        raise SetupError(f"No mail server is set up. An administrator must set {PREFIX}SMTP_HOST.")
    try:
        try:
            _send(config, mail, attach=True)
        except smtplib.SMTPResponseException as error:
            too_large = error.smtp_code in (523, 552) or b"5.3.4" in _reply(error)[1]
            if not (mail.files and too_large):
                raise
            _send(config, mail, attach=False)
    except (smtplib.SMTPResponseException, smtplib.SMTPRecipientsRefused) as error:
        code, text = _reply(error)
        login = isinstance(error, smtplib.SMTPAuthenticationError)
        hint = f" Check {PREFIX}SMTP_USER and {PREFIX}SMTP_PASSWORD." * login
        said = " ".join(text.decode(errors="replace").split())[:300]
        raise MailError(f"The mail server answered: {code} {said}{hint}", code >= 500) from None
    except OSError as error:
        host = config.smtp_host
        if isinstance(error, TimeoutError) or isinstance(error.__context__, TimeoutError):
            raise SilentServerError(f"The mail server {host} does not answer.") from None
        over_tls = isinstance(error, ssl.SSLError | smtplib.SMTPNotSupportedError)
        hint = f". Check {PREFIX}SMTP_SECURITY, the port and the CA file." * over_tls
        raise MailError(f"Cannot use the mail server {host}: {error}{hint}") from None


def _reply(error: smtplib.SMTPException) -> tuple[int, bytes]:
    refused = isinstance(error, smtplib.SMTPRecipientsRefused)
    code, text = next(iter(error.args[0].values())) if refused else error.args[:2]
    return code, text if isinstance(text, bytes) else str(text).encode()


def _send(config: Config, mail: Mail, attach: bool) -> None:
    with _session(config) as server:
        stated = server.esmtp_features.get("size", "")
        limit = (stated.isdecimal() and int(stated)) or ASSUMED_SIZE
        attached = sorted(mail.files, key=lambda name: len(mail.files[name])) * attach
        while len(data := _composed(config, mail, attached)) > limit - _RELAY_HEADERS and attached:
            attached.pop()
        server.sendmail(parseaddr(config.smtp_from)[1], [mail.to], data)


def _composed(config: Config, mail: Mail, attached: list[str]) -> bytes:
    message, host = EmailMessage(SMTP), parseaddr(config.smtp_from)[1].rpartition("@")[2]
    # The mail library would decode an encoded word in a name, line breaks and all.
    message["Subject"] = " ".join(mail.subject.split()).replace("=?", "= ?")
    message["From"], message["To"] = config.smtp_from, mail.to
    message["Date"] = formatdate(usegmt=True)
    message["Message-ID"] = f"<{mail.key}@{host or 'localhost'}>"
    message["Auto-Submitted"] = "auto-generated"
    left_out = (name for name in mail.files if name not in attached)
    notes = (f"\n{name} is too large to attach. It is {mail.elsewhere}\n" for name in left_out)
    message.set_content(mail.body + "".join(notes), cte="quoted-printable")
    for name in attached:
        main, _, sub = MEDIA_TYPES[name.rpartition(".")[2]].partition("/")
        message.add_attachment(mail.files[name], maintype=main, subtype=sub, filename=name)
    return message.as_bytes()


@contextmanager
def _session(config: Config) -> Iterator[smtplib.SMTP]:
    host, port = config.smtp_host, int(config.smtp_port or _PORTS[config.smtp_security])
    context = ssl.create_default_context(cafile=config.smtp_ca_file or None)
    tls = config.smtp_security == "tls"
    connect = partial(smtplib.SMTP_SSL, context=context) if tls else smtplib.SMTP
    with closing(connect(host, port, timeout=GREETING_S)) as server:
        if config.smtp_security == "starttls":
            server.starttls(context=context)
        server.ehlo_or_helo_if_needed()
        if config.smtp_user:
            _log_in(server, config.smtp_user, config.smtp_password)
        assert server.sock
        server.sock.settimeout(_SENDING_S)
        yield server
        # The mail is accepted by now, and must not be sent again over a rough goodbye.
        with suppress(OSError):
            server.quit()


def _log_in(server: smtplib.SMTP, user: str, password: str) -> None:
    """smtplib sends only ASCII, where RFC 4616 has UTF-8."""
    if (user + password).isascii():
        server.login(user, password)
        return

    def coded(text: str) -> str:
        return base64.b64encode(text.encode(errors="surrogateescape")).decode()

    offered = server.esmtp_features.get("auth", "").upper().split()
    if "PLAIN" in offered:
        lines = ["AUTH PLAIN " + coded(f"\0{user}\0{password}")]
    elif "LOGIN" in offered:
        lines = ["AUTH LOGIN", coded(user), coded(password)]
    else:
        fault = "The mail server offers no way to log in with characters beyond ASCII."
        raise SetupError(f"{fault} Choose another {PREFIX}SMTP_PASSWORD.")
    for line in lines:
        code, text = server.docmd(line)
        if code != 334:
            break
    if code != 235:
        raise smtplib.SMTPAuthenticationError(code, text)
