"""Files of a refused upload, kept for an hour while the user says what their names mean."""

import json
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from zipfile import ZipFile

from werkzeug.exceptions import BadRequest

from questionnaires import InputFile
from service.store.accounts import digest, new_secret
from service.web.access import caller, database

_LIFETIME_S, _MOST = 3600, 20


def _path(secret: str) -> Path:
    return database().config.folder / "held" / digest(f"{caller().name} {secret}")


def hold(groups: Mapping[str, Sequence[InputFile]]) -> str:
    path = _path(secret := new_secret())
    path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    with suppress(OSError):  # Another request may be clearing the same files.
        newest_first = sorted(path.parent.iterdir(), key=lambda p: -p.stat().st_mtime)
        for place, old in enumerate(newest_first):
            if place >= _MOST or _expired(old):
                old.unlink()
    files = [(field, file) for field, group in groups.items() for file in group]
    with ZipFile(path, "w") as archive:
        archive.writestr("names", json.dumps([(field, file.name) for field, file in files]))
        for number, (_, file) in enumerate(files):
            archive.writestr(str(number), file.data)
    return secret


def keep(secret: str) -> str:
    """For another hour."""
    _path(secret).touch()
    return secret


def fetch(secret: str) -> dict[str, list[InputFile]]:
    groups: dict[str, list[InputFile]] = {}
    if secret:
        if not (path := _path(secret)).exists() or _expired(path):
            raise BadRequest("The files are no longer held. Choose them again.")
        with ZipFile(path) as archive:
            for number, (field, name) in enumerate(json.loads(archive.read("names"))):
                groups.setdefault(field, []).append(InputFile(name, archive.read(str(number))))
    return groups


def _expired(path: Path) -> bool:
    return path.stat().st_mtime < time.time() - _LIFETIME_S
