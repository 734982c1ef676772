"""Stored schemes that beat every built-in one. Run this module to search for them again."""

import json
import sys
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from counting.counts.exact import cheapest_built_in, count
from counting.paper import printed
from counting.schemes.scheme import Scheme
from counting.searching.joins import Join, Joins
from counting.searching.search import search_joins
from counting.support.errors import InternalError
from counting.support.limits import MAX_RUN_TASKS
from counting.support.saving import write_all

STORED = Path(__file__).with_name("stored.json")
SECONDS = 120
SEARCHED = [n for n in printed.TABLE if n <= MAX_RUN_TASKS]  # for five agents, as in Ivanko (2013)


def was_searched(tasks: int, agents: int) -> bool:
    return tasks in SEARCHED and agents == printed.AGENTS


def best_known_counts(sizes: Iterable[int], agents: int) -> dict[int, int]:
    """Return the counts at the sizes that were searched, recomputed from each scheme's steps."""
    searched = [n for n in sizes if was_searched(n, agents)]
    return {n: count(best_known(n, agents), n, agents) for n in searched}


def best_known(tasks: int, agents: int) -> Scheme:
    joins = stored(tasks, agents)
    return joins.scheme() if joins else cheapest_built_in(tasks, agents)


@cache
def stored(tasks: int, agents: int) -> Joins | None:
    """Load the stored scheme for this size, and check it again."""
    for entry in _entries():
        if (entry["tasks"], entry["agents"]) == (tasks, agents):
            chosen = frozenset(Join(*join) for join in entry["joins"])
            joins = Joins(tasks, agents, entry["pinned"], entry["anchored"], chosen)
            if not joins.is_sound():
                raise InternalError(f"the stored scheme for {tasks} tasks is not sound")
            return joins
    return None


@cache
def _entries() -> list[dict[str, Any]]:
    return list(json.loads(STORED.read_text())) if STORED.exists() else []


def find_again(seconds: float) -> None:
    """Repeat the search and keep the cheaper scheme, since a timed search is not repeatable."""
    entries = {entry["tasks"]: entry for entry in _entries()}
    for n in SEARCHED:
        joins, _ = search_joins(n, printed.AGENTS, seconds)
        best = count(best_known(n, printed.AGENTS), n, printed.AGENTS)
        print(f"n = {n}: found {joins.operations}, against {best} before", flush=True)
        if joins.operations < best:
            entries[n] = {
                "tasks": n,
                "agents": printed.AGENTS,
                "pinned": joins.pinned,
                "anchored": joins.anchored,
                "joins": sorted(joins.chosen),
            }
            lines = ",\n".join(
                json.dumps(entries[n], separators=(",", ":")) for n in sorted(entries)
            )
            write_all(STORED.parent, {STORED.name: f"[\n{lines}\n]\n".encode()})


if __name__ == "__main__":
    find_again(float(sys.argv[1]) if sys.argv[1:] else SECONDS)
