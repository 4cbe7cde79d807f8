"""The studies whose files this process has read. Losing them loses only time."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from questionnaires import limits
from questionnaires.files import Value
from questionnaires.problems import Diagnostics
from questionnaires.settings import SPECS
from questionnaires.settings.values import entries_of, read_settings
from questionnaires.study_files import Sources, StudyFiles, read_files

READ_UNDER = (
    *("method", "as_of", "records_from", "switching_time_h"),
    *(name for name, spec in SPECS.items() if spec.group in ("Files", "Feeders")),
)
"""The only settings that the readers of a ranking's tables may use."""
_cache: list[tuple[Sources, StudyFiles, Diagnostics]] = []
"""The one that was used last comes last."""


def cached_files(
    sources: Sources, overrides: Mapping[str, Value] | None, today: date, diagnostics: Diagnostics
) -> StudyFiles:
    def fits(files: StudyFiles) -> bool:
        now = read_settings([*files.entries, *entries_of(overrides)], Diagnostics())
        now = replace(now, as_of=now.as_of or today)
        return all(getattr(now, name) == getattr(files.settings, name) for name in READ_UNDER)

    at = next((n for n, own in enumerate(_cache) if own[0] == sources and fits(own[1])), None)
    if at is None:
        files = read_files(sources, overrides, today, found := Diagnostics())
        # A copy, since a table that is looked at later may add to the original.
        (kept := Diagnostics()).include(found)
    else:
        _, files, kept = _cache.pop(at)
    _cache.append((sources, files, kept))
    while _cache[limits.CACHED_STUDIES :] or (
        sum(own.tables.cells for _, own, _ in _cache) > limits.CACHED_CELLS
    ):
        del _cache[0]
    diagnostics.include(kept)
    return files
