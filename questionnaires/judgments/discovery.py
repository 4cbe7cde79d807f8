"""Finding the experts' tables in a file, and leaving its by-products aside."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from functools import partial
from pathlib import PurePosixPath

from questionnaires import limits
from questionnaires.files import InputFile
from questionnaires.files.opening import open_sheets
from questionnaires.files.sheet import Sheet
from questionnaires.judgments.marks import find_marked_scales
from questionnaires.judgments.matrix import find_matrices
from questionnaires.judgments.pairs import find_pair_lists
from questionnaires.judgments.response import Response
from questionnaires.judgments.survey import find_surveys
from questionnaires.problems import Findings, InputError, Place
from questionnaires.settings import Settings
from questionnaires.words import key

_GENERIC_SHEET = re.compile(
    r"(sheet|tabelle|feuil|hoja|arkusz|sayfa|лист|foglio|blad|in|e|dm|expert|questionnaire|matrix)?\d*"
)
_EXAMPLE = re.compile(r"(worked|filled(in)?)?(example|sample|beispiel|exemple)s?(answers|only)?")
_SUMMARY = re.compile("summary|aggregat|combined|consolidat|geomean|geometric|average")
_ALL = re.compile(r"mean|median|totals?|overall|all(experts)?|group|results?")
_NOTHING_FOUND = (
    "No pairwise comparisons were found, nor any header of a study or a register. For a "
    "questionnaire, use the template, or a square table with the same criteria along its top and "
    "its left side."
)


def find_responses(file: InputFile, settings: Settings, findings: Findings) -> list[Response]:
    """Every expert's answers in a file, each under a name."""
    before = findings.error_count
    by_file: dict[str, list[Response]] = {}
    for sheet in open_sheets([file], findings, settings.encoding):
        try:
            found = [] if sheet.hidden else tables_on(sheet, settings)
        except InputError as error:
            findings.absorb(error)
            continue
        by_file.setdefault(sheet.file, []).extend(found)
    responses = [r for found in by_file.values() for r in _named(_experts_only(found, findings))]
    if not responses and findings.error_count == before:
        blank = next((found[0] for found in by_file.values() if found), None)
        if blank:
            findings.error(blank.place, "No comparison is answered. Fill it in, or leave it out.")
        else:
            findings.error(Place(file.name), _NOTHING_FOUND)
    return responses


def tables_on(sheet: Sheet, settings: Settings) -> list[Response]:
    unanswered: list[Response] = []
    # Where a sheet has a list of answers, a matrix beside it was calculated from them.
    for finder in (
        find_marked_scales,
        find_pair_lists,
        find_matrices,
        partial(find_surveys, settings=settings),
    ):
        found = []
        for response in finder(sheet):
            found.append(response)
            if len(found) > 2 * limits.EXPERTS:
                raise too_many_experts(sheet.place)
        if any(response.answers for response in found):
            return found
        unanswered = unanswered or found
    return unanswered


def too_many_experts(place: Place) -> InputError:
    return InputError.at(place, f"A panel can have at most {limits.EXPERTS:,} experts. Split it.")


def _experts_only(found: Sequence[Response], findings: Findings) -> list[Response]:
    filled = [r for r in found if r.answers or any(p.severity == "error" for p in r.problems)]
    originals = [r for r in filled if r.layout != "derived matrix"] or filled
    reasons = {id(r): "holds no answers" for r in found}
    reasons |= {id(r): "is calculated from another, as its diagonal is not 1" for r in filled}
    kept: list[Response] = []
    for response in originals:
        twin = kept[-1] if kept and kept[-1].sheet is response.sheet else None
        if response.layout == "matrix" and twin and not response.name and _repeats(response, twin):
            reasons[id(response)] = f"repeats {twin.area}"
        else:
            kept.append(response)
    combined = [r for r in kept if _is_by_product(r)]
    if len(combined) < len(kept):
        kept = [r for r in kept if not any(r is c for c in combined)]
        for response in combined:
            reasons[id(response)] = (
                "is an example or a summary by its title (rename it if it is an expert's)"
            )
    used = set(map(id, kept))
    for response in found if kept else ():
        if id(response) not in used:
            message = f"The table in {response.area} {reasons[id(response)]}, and was left out."
            findings.notice(response.place, message)
    return kept


def _is_by_product(response: Response) -> bool:
    """Whether its title marks a table as a worked example, or as the result of all experts."""
    sheet, titles = key(response.sheet.name), key(f"{response.sheet.name} {response.name}")
    if _EXAMPLE.fullmatch(sheet):
        return True
    return "matrix" in response.layout and bool(_SUMMARY.search(titles) or _ALL.fullmatch(sheet))


def _repeats(response: Response, other: Response) -> bool:
    """Whether a table shows another's judgments again, say as decimals instead of fractions."""
    for pair, answer in response.answers.items():
        if not (theirs := other.answers.get(pair)):
            return False
        number = theirs.judgment.number if theirs.a == answer.a else 1 / theirs.judgment.number
        if not math.isclose(answer.judgment.number, number, rel_tol=0.05):
            return False
    return bool(response.answers)


def _named(responses: list[Response]) -> list[Response]:
    """An expert who is not named in the table is named after the sheet or the file."""
    on_sheet = Counter(response.sheet.name for response in responses)
    for response in responses:
        if not response.name:
            sheet = response.sheet.name
            stem = PurePosixPath(response.sheet.file).stem
            if len(on_sheet) == 1:
                response.name = stem
            else:
                generic = _GENERIC_SHEET.fullmatch(key(sheet))
                response.name = f"{stem} - {sheet}" if generic else sheet
            if on_sheet[sheet] > 1:
                response.name += (
                    f" - row {response.area.top + 1}"
                    if response.header_row is not None
                    else f" - {response.place.cell}"
                )
    return responses
