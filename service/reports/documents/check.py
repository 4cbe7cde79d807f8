"""What `check` found, and how the files were understood."""

from collections.abc import Sequence

from questionnaires.problems import Join, Reading
from questionnaires.words import counted
from service.decision.check import Check
from service.reports.document import PLACED, Block, Document, Field, Notes, Table, table_of

_PROBLEMS = tuple(Field(k, k.title()) for k in ("severity", "file", "sheet", "cell", "message"))
_READINGS = tuple(Field(k, k.title()) for k in ("file", "sheet", "range", "layout", "content"))
_REGISTERS = (
    *_READINGS[:2],
    Field("by", "Joined by"),
    Field("breakers", "Breakers", "count"),
    Field("matched", "Matched", "count"),
)
_MATCHES = (*PLACED, Field("register_id", "In the register"), Field("place", "Place"))
_MISMATCHES = (
    Field("kind", "Kind"),
    *PLACED,
    Field("nearest", "Nearest name"),
    Field("detail", "Detail"),
    Field("place", "Place", detail=True),
)


def check_document(check: Check) -> Document:
    errors = sum(problem.severity == "error" for problem in check.problems)
    warnings = counted(len(check.problems) - errors, "warning")
    lead = f"{counted(errors, 'error')} and {warnings}." if check.problems else "No problem found."
    found = [*check.problems, *check.notices]
    main = table_of("Problems", _PROBLEMS, found, in_terminal=False, most=3000)
    blocks: list[Block] = [
        Notes(f"{severity.title()}s", [str(p) for p in found if p.severity == severity])
        for severity in ("error", "warning", "notice")
    ]
    matches = table_of("What matched", _MATCHES, check.matches, in_terminal=False, most=20)
    blocks += [*join_blocks(check.join), matches, *reading_blocks(check.understood)]
    return Document("Check of the input", lead, main, blocks)


def join_alerts(join: Join | None) -> list[str]:
    matched = sum(register.matched for register in join.registers) if join else 0
    if not join or min(join.only_in_registers, join.only_in_study) <= matched:
        return []
    return [
        f"Most breakers did not match: {join.only_in_registers:,} are only in a register and "
        f"{join.only_in_study:,} only in the study. Many may be ranked twice, under two names."
    ]


def join_blocks(join: Join | None) -> list[Table]:
    if not join:
        return []
    counts = (
        f"{join.only_in_registers:,} only in a register, {join.only_in_study:,} only in the "
        f"study, and {counted(join.conflicts, 'conflict')}."
    )
    total = join.only_in_registers + join.only_in_study + join.conflicts
    cut = f"{len(join.mismatches):,} of these are listed." * (len(join.mismatches) < total)
    registers = table_of("Registers", _REGISTERS, join.registers, note=counts)
    mismatches = table_of("What did not match", _MISMATCHES, join.mismatches, note=cut)
    return [registers, mismatches.without_empty_columns()]


def reading_blocks(readings: Sequence[Reading]) -> list[Table | Notes]:
    assumed = dict.fromkeys(f"{r.file}, {r.sheet}: {a}" for r in readings for a in r.assumptions)
    understood = table_of("How the files were understood", _READINGS, readings)
    return [understood, Notes("Assumptions", list(assumed))]
