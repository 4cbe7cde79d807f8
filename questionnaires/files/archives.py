"""Opening .zip archives within the limits."""

import io
from collections.abc import Iterator
from zipfile import ZipFile

from questionnaires import limits
from questionnaires.files.inputs import InputFile, is_litter
from questionnaires.files.sheet import protected
from questionnaires.problems import InputError, Place

ZIP = b"PK\x03\x04"


class Allowance:
    """What one file may still unpack to, archives inside it included."""

    def __init__(self, name: str) -> None:
        self._place, self._left, self.nested = Place(name), limits.UNPACKED_MB * limits.MB, False

    def open(self, data: bytes) -> ZipFile:
        archive = ZipFile(io.BytesIO(data))
        parts = archive.infolist()
        self._left -= sum(part.file_size for part in parts)
        if self._left < 0 or len(parts) > 10 * limits.SHEETS:
            limit = f"{limits.UNPACKED_MB} MB or {limits.SHEETS:,} sheets"
            advice = "Remove what the study does not need, or split it."
            raise InputError.at(self._place, f"The file unpacks to more than {limit}. {advice}")
        if any(part.flag_bits & 1 for part in parts):
            raise protected(self._place)
        # The sizes above are only declared. A part that is longer fails its checksum here.
        if archive.testzip():
            raise ValueError("checksum")
        return archive


def unpacked(file: InputFile, allowance: Allowance | None = None) -> Iterator[InputFile]:
    """The file itself, or all that it holds. CGMES packs each profile again, and no deeper."""
    if not file.data.startswith(ZIP):
        yield file
        return
    archive = (own := allowance or Allowance(file.name)).open(file.data)
    for name in sorted(archive.namelist()):
        if not name.endswith("/") and not is_litter(name):
            path = f"{file.name}/{name}".replace("\\", "/")
            member = InputFile(path, archive.read(name), most_mb=limits.UNPACKED_MB)
            yield from [member] if allowance else unpacked(member, own)
