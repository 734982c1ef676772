"""The results as plain sentences. Each speaks only of the rows of which it is true."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from counting.counts.bound import lower_bound
from counting.counts.exact import count
from counting.paper import printed
from counting.paper.audit import BEHIND, MATCHES, MATCHES_UNCOUNTED, UNEXPLAINED
from counting.paper.claims import first_above_four
from counting.paper.evidence import CONFIRMED, DISAGREES, NOT_RUN, Evidence
from counting.paper.gain_proof import gain
from counting.report.added_schemes import AddedScheme
from counting.report.study_results import StudyResults
from counting.schemes.names import name_of
from counting.schemes.scheme import BUILT_IN, CLASSICAL, MEET_IN_MIDDLE, STAIRCASE, Scheme
from counting.support.digits import counted, readable, spans, truncated

COLUMN_NAMES = {"classical": "classical", "meet-in-middle": "meet in the middle", "ratio": "ratio"}


def on_table(results: StudyResults) -> Iterator[str]:
    """On the printed table, if the study has it."""
    verdicts = [cell.verdict for cell in results.cells]
    if not verdicts:
        return
    yield (
        f"{verdicts.count(MATCHES)} of the {len(verdicts)} printed cells match the paper's own "
        "formulas (6) and (7)."
    )
    if uncounted := verdicts.count(MATCHES_UNCOUNTED):
        yield (
            f"{uncounted} others match the printed variant, a correct scheme that spends no "
            "operation on giving an agent nothing, except in its last step."
        )
    if UNEXPLAINED not in verdicts:
        yield "No cell is unexplained."


def on_columns(results: StudyResults) -> Iterator[str]:
    for verdict, what in (MATCHES, "match the formulas"), (MATCHES_UNCOUNTED, "match the variant"):
        places = []
        for column in printed.COLUMNS:
            sizes = [c.n for c in results.cells if (c.column, c.verdict) == (column, verdict)]
            where = "in every row" if sizes == results.study.sizes else f"at n = {spans(sizes)}"
            if sizes:
                places.append(f"{COLUMN_NAMES[column]} {where}")
        if places:
            yield f"The cells that {what}, at the digits printed, are {'; '.join(places)}."


def on_gain(results: StudyResults) -> str:
    N, n = results.study.agents, results.study.sizes[-1]
    first = first_above_four(N)
    exceeds = f"exceeds 4 from n = {first}" if first else "never exceeds 4"
    return (
        f"The paper claims a gain, (6)/(7), above 4. With {N} agents it {exceeds}, and is "
        f"{truncated(gain(n, N))} at n = {n}."
    )


def on_staircase(results: StudyResults) -> str:
    N, samples = results.study.agents, results.study.samples
    n = samples[len(samples) // 2]
    text = f"At n = {n} the staircase has a gain of {truncated(gain(n, N, STAIRCASE))}"
    if N < 3:
        return f"{text}."
    excess = Fraction(count(STAIRCASE, n, N), lower_bound(n))
    return f"{text}, and takes {truncated(excess)} times the lower bound."


def on_added(scheme: Scheme, trial: AddedScheme, results: StudyResults) -> str:
    """Its count at the largest row that was checked, and which rows got which check."""
    name, sizes = name_of(scheme), results.study.sizes
    if not trial.ok:
        return " ".join(trial.faults())
    checked = [verdict.tasks for verdict in trial.checks]
    n = max(set(checked) & set(sizes), default=sizes[-1])
    own, staircase = (readable(results.series.counts(s)[n]) for s in (scheme, STAIRCASE))
    against = "" if scheme == STAIRCASE else f", against {staircase} for the staircase"
    sentences = [f"The scheme {name} takes {own} operations at n = {n}{against}."]
    if checked:
        sentences.append(f"It is sound at n = {spans(checked)}.")
    if unchecked := [n for n in sizes if n not in checked]:
        unless = " It is proved sound at every size." if scheme in BUILT_IN else ""
        sentences.append(f"It was not checked at n = {spans(unchecked)}.{unless}")
    sentences.append(
        f"Its runs agree at n = {spans(trial.passed)}." if trial.passed else "No run confirms it."
    )
    return " ".join(sentences)


def run_status_in_words(row: Evidence, results: StudyResults) -> str:
    """Of the runs behind a row's two counts, in a word or two."""
    schemes = BEHIND["ratio"] if results.study.is_paper else (CLASSICAL, MEET_IN_MIDDLE)
    if row.faults():
        return DISAGREES
    if row.run_status(*schemes) == CONFIRMED:
        return CONFIRMED
    have = [CONFIRMED in (row.run_status(s), row.record_status(s)) for s in schemes]
    if all(have):
        return "recorded"
    return "in part" if any(have) else NOT_RUN


def on_runs(results: StudyResults) -> Iterator[str]:
    """Which schemes were run at which sizes, now or earlier, and agree with everything else."""
    fresh: dict[str, list[int]] = defaultdict(list)
    recorded: dict[str, list[int]] = defaultdict(list)
    audited, unrun = results.study.verified, []
    for row in results.rows:
        now = [s for s in audited if row.run_status(s) == CONFIRMED]
        before = [s for s in audited if row.record_status(s) == CONFIRMED and s not in now]
        for schemes, groups in (now, fresh), (before, recorded):
            if len(schemes) == len(audited):
                groups[f"all {len(audited)} schemes"].append(row.n)
            elif schemes:
                groups[", ".join(map(name_of, schemes))].append(row.n)
        if not (row.fresh or row.recorded):
            unrun.append(row.n)
    for words, groups in ("Run just now, and confirmed", fresh), ("Recorded earlier", recorded):
        if groups:
            places = (f"{names} at n = {spans(sizes)}" for names, sizes in groups.items())
            yield f"{words}: {'; '.join(places)}."
    if unrun:
        yield f"Not run: n = {spans(unrun)}."


def on_checks(results: StudyResults) -> Iterator[str]:
    """What the runs were held against."""
    sound = [row for row in results.rows if not row.faults()]
    ran = [row for row in sound if row.fresh]
    if with_runs := [row.n for row in sound if row.fresh or row.recorded]:
        yield f"At n = {spans(with_runs)}, each of those runs' tallies equals its count."
    if several := [row.n for row in sound if len({r.scheme for r in row.fresh + row.recorded}) > 1]:
        yield (
            f"At n = {spans(several)}, the schemes found the same optimum, and the layers that "
            "they share are equal cell for cell, by their SHA-256 digests."
        )
    if ran:
        yield (
            f"In the runs made just now at n = {spans(row.n for row in ran)}, the blocks partition "
            "the tasks and cost the optimum. That value, and a seeded sample of every layer with "
            "sets of every size, equal a recomputation that shares no code with the "
            "solver's kernel."
        )
        widths = defaultdict(list)
        for row in ran:
            widths[row.fresh[0].bits].append(row.n)
        used = (f"{bits} bits at n = {spans(sizes)}" for bits, sizes in widths.items())
        yield f"The costs were held in {'; '.join(used)}."
    if plain := [row.n for row in ran if row.fresh[0].with_reference]:
        yield f"At n = {spans(plain)}, every value also equals that of a run in plain Python."
    tried = sorted({trials.bits for row in sound for trials in row.kernel_trials})
    for trials in ran[0].kernel_trials[:1] if ran else []:
        yield (
            f"At each width that these runs or the recorded ones use ({', '.join(map(str, tried))} "
            "bits), the kernel found the only optimum when it was planted, in turn, on each "
            "split of the "
            f"last step with {counted(trials.last_step_tasks, 'task')}, and on each split of a "
            f"layer with {trials.layer_tasks}. The schemes also agreed on instances of "
            f"{trials.shuffled_tasks} tasks with shuffled costs."
        )
    if recorded := [row.n for row in sound if row.recorded and not row.fresh]:
        yield (
            "A recorded run is one that this command stored earlier, after it passed its checks. "
            "Only its tally, optimum and digests were compared again. To repeat the runs, use "
            f"{results.study.command(max(recorded))} --record new.csv"
        )
