"""What a newer file makes of the sheets that it lacks, and of entered rows, settings and work."""

from dataclasses import replace

from questionnaires.amendments import KEYS, SPARE, Key, Row
from questionnaires.register.breakers import Breaker
from questionnaires.register.schema import MONITOR
from questionnaires.register.work import Work
from questionnaires.settings.schema import SETTINGS
from questionnaires.sheets import SHEETS
from questionnaires.study import Study
from questionnaires.tables.columns import Table
from questionnaires.words import counted, key, listed, show, show_cell
from service.study.comparing import Comparison, is_download, row_changes
from service.study.content import Content, Difference, StoredFile
from service.study.editor import ADDED_BY_HAND
from service.study.spending import spending


def with_lost_sheets(own: Comparison, content: Content) -> Content:
    """With the old files too, for the sheets that are kept."""
    after, parts = own.filed(content), []
    for stored in own.old.study:
        sheets = [name for table in SHEETS.tables[1:] for name in _kept(own, stored, table, after)]
        parts += [replace(stored, sheets=sheets)] * bool(sheets)
    return replace(content, study=[*content.study, *parts])


def _kept(own: Comparison, stored: StoredFile, table: Table, after: Study) -> list[str]:
    file, before = stored.load(own.blobs), own.before.tables
    names = [str(at.sheet) for at in before.places_of(table, filled=True) if file.holds(at)]
    names = [name for name in names if name in (stored.sheets or names)]
    new = {at for at in after.tables.places_of(table) for f in own.change.study if f.holds(at)}
    if not names or new.intersection(after.tables.places_of(table, filled=True)):
        return []
    if not (rows := [row for row in before.rows(table) if table is not SETTINGS or "value" in row]):
        return []
    lost = Difference("lost sheet", table.name, old=counted(len(rows), "row"))
    if new:
        own.differences.append(replace(lost, new="empty"))
    return names if not new and own.offer(lost, own.keeps or bool(stored.sheets)) else []


def with_settings(own: Comparison, content: Content) -> Content:
    """One that was saved in the service stays, but a file that now says otherwise is heard."""
    after, settings = own.filed(content), dict(content.settings)
    was, now = (
        {key(show(row.get("key"))): show_cell(row.get("value")) for row in s.tables.rows(SETTINGS)}
        for s in (own.before, after)
    )
    for name in (name for name in content.settings if name not in own.change.settings):
        ours, filed = after.settings.as_text().get(name, settings[name]), now.get(key(name), "")
        ends = Difference("superseded", name, SETTINGS.name, ours, filed)
        if filed not in ("", ours, was.get(key(name))) and not own.offer(ends, True):
            del settings[name]
    return replace(content, settings=settings)


def with_rows(own: Comparison, content: Content) -> tuple[Content, dict[str, Row]]:
    """Without the entered rows that the new file has too; and the values of such breakers."""
    before, after = own.before, own.filed(content)
    downloaded, changed, taken_over = is_download(after), dict[tuple[str, Key], list[Row]](), {}
    places = (b.origin.place for b in after.listed if b.origin.columns(own.change.study))
    filed = {(station, name.casefold()) for station, name in places}
    for (sheet, at), entered in own.old.amendments.keyed().items():
        rows: list[Row] = [{n: v for n, v in row.items() if v is not None} for row in entered]
        name = " ".join(show(rows[0].get(column)) for column in KEYS[sheet]).strip()
        was, now = (study.tables.overruled.get((sheet, at)) for study in (before, after))
        if sheet == "Breakers" and (now or tuple(map(str.casefold, at)) in filed):
            bare = {n: v for n, v in rows[0].items() if n in (*KEYS[sheet], ADDED_BY_HAND, SPARE)}
            if (breaker := before.by_place.get((at[0], at[1]))) and not rows[0].get(SPARE):
                taken_over[breaker.key] = {n: v for n, v in rows[0].items() if n not in bare}
            # A download only repeats it, so it is still ours when an export follows.
            changed[sheet, at] = [bare | {SPARE: True}] * downloaded
        elif sheet == "Breakers" and downloaded:
            ends = Difference("superseded", name, sheet, "added by hand", "no row")
            if not own.offer(ends, True):
                changed[sheet, at] = []
        elif now and now != was and (table := SHEETS.named(sheet)):
            news = [
                f"{d.subject.partition(', ')[2]} {d.column}: {d.new or 'blank'}"
                for d in row_changes(table, rows, now)
            ]
            ends = Difference("superseded", name, sheet, "as it was entered", listed(news, 5))
            if not (news and own.offer(ends)):
                changed[sheet, at] = []
    return replace(content, amendments=content.amendments.with_rows(changed)), taken_over


def with_work(
    own: Comparison, content: Content, found: dict[str, Breaker], after: Study
) -> Content:
    """What the files no longer have can stay as a record of the service. So does a monitor that
    the adopted plan has paid for, when its breaker leaves the files."""
    study, keys = own.old.read(own.blobs), {breaker.key: key for key, breaker in found.items()}
    was, counting = ({work.job: work for work in s.work} for s in (own.before, study))
    filed = [replace(work, breaker=keys.get(work.breaker, work.breaker)) for work in after.work]
    now, records = ({work.job: work for work in rows} for rows in (filed, content.work))
    downloaded = bool(own.change.study) and is_download(after)
    for job in counting | now:
        old, new = counting.get(job), now.get(job)
        breaker = found.get(job[0]) or study.by_key.get(job[0]) or after.by_key.get(job[0])
        name = breaker.id if breaker else job[0]
        change = Difference("work", name, job[1], _told(old), _told(new))
        in_download = downloaded and job[0] in found
        if new and change.new in (change.old, _told(was.get(job))):
            continue
        if not old or (new and job not in records):
            own.differences.append(change)
        elif job not in records:
            # A row that is taken out of a download, or a log that no plan rests on, is meant to go.
            meant = in_download or not (own.files or content.adopted)
            if own.offer(change, not meant and (old.action == MONITOR or not after.work)):
                records[job] = replace(old, place=None)
        elif (new or in_download) and not own.offer(change, not (new and new.cost)):
            del records[job]
    costs, estimated, _ = spending(study, content.adopted) if content.adopted else ({}, [], set())
    for b in (b for b in study.listed if b.key in costs and b.key not in found):
        day = min(b.monitored_since.last, study.known_on) if b.monitored_since else study.known_on
        work = Work(b.key, MONITOR, day, costs[b.key], b.key in estimated, b.substation)
        if work.job not in counting or (work.job in records and records[work.job].cost is None):
            records[work.job] = work
    return replace(content, work=list(records.values()))


def _told(work: Work | None) -> str:
    if not work:
        return "no record"
    return f"{work.date}" + f", for {show(work.total)}" * (work.total is not None)
