"""Times as they are stored: text in UTC, which sorts in the order of time."""

from datetime import UTC, datetime, timedelta


def stamp(moment: datetime) -> str:
    return moment.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def now(plus_s: float = 0) -> str:
    return stamp(datetime.now(UTC) + timedelta(seconds=plus_s))


def readable(stored: str | None) -> str:
    return f"{stored[:10]} {stored[11:16]} UTC" if stored else ""
