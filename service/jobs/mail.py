"""Sending a report by mail."""

import re
import smtplib
import ssl
from collections.abc import Mapping
from contextlib import suppress
from email.message import EmailMessage
from email.utils import formatdate, parseaddr

from service.config import PREFIX, Config, SetupError
from service.reports.formats import MEDIA_TYPES

MOST_ATTACHED_MB = 10
_PORTS = {"starttls": 587, "tls": 465, "none": 25}
_ADDRESS = re.compile(r"[\w.%+'-]{1,64}@[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*", re.ASCII)


def is_address(text: str) -> bool:
    return len(text) <= 254 and bool(_ADDRESS.fullmatch(text))


def compose(
    config: Config, to: str, key: str, subject: str, body: str, files: Mapping[str, bytes]
) -> EmailMessage:
    """`key` makes the Message-ID, so that mail programs can drop a copy sent by a retry."""
    message = EmailMessage()
    # The mail library would decode an encoded word in a name, line breaks and all.
    message["Subject"] = " ".join(subject.split()).replace("=?", "= ?")
    message["From"], message["To"], message["Date"] = config.smtp_from, to, formatdate(usegmt=True)
    message["Message-ID"] = (
        f"<{key}@{parseaddr(config.smtp_from)[1].rpartition('@')[2] or 'localhost'}>"
    )
    message["Auto-Submitted"] = "auto-generated"
    attached, room = {}, MOST_ATTACHED_MB * 2**20
    for name, data in sorted(files.items(), key=lambda file: len(file[1])):
        if (room := room - len(data)) >= 0:
            attached[name] = data
        else:
            body += f"\n{name} is too large to attach. It is on the study's Reports page.\n"
    message.set_content(body, cte="quoted-printable")
    for name, data in attached.items():
        main, _, sub = MEDIA_TYPES[name.rpartition(".")[2]].partition("/")
        message.add_attachment(data, maintype=main, subtype=sub, filename=name)
    return message


def send(config: Config, message: EmailMessage) -> None:
    """Raises OSError or SetupError. A server that lacks the TLS asked for gets nothing."""
    if not config.smtp_host:
        raise SetupError(f"No mail server is set up. An administrator must set {PREFIX}SMTP_HOST.")
    host, port = config.smtp_host, int(config.smtp_port or _PORTS[config.smtp_security])
    context = ssl.create_default_context(cafile=config.smtp_ca_file or None)
    tls = config.smtp_security == "tls"
    server = (
        smtplib.SMTP_SSL(host, port, timeout=60, context=context)
        if tls
        else smtplib.SMTP(host, port, timeout=60)
    )
    try:
        if config.smtp_security == "starttls":
            server.starttls(context=context)
        if config.smtp_user:
            server.login(config.smtp_user, config.smtp_password)
        server.send_message(message)
        # The mail is accepted by now, and must not be sent again over a rough goodbye.
        with suppress(OSError):
            server.quit()
    finally:
        server.close()
