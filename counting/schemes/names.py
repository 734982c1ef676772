"""The display name of each scheme. Programs use its key instead, which is `Scheme.name`."""

from counting.schemes import scheme as schemes
from counting.schemes.built_in import RECORDS
from counting.support.escaping import name_list


def name_of(scheme: schemes.Scheme) -> str:
    return RECORDS[scheme.name].title if scheme in schemes.BUILT_IN else scheme.name


def heading_of(scheme: schemes.Scheme) -> str:
    """Return the name for use as a heading. A user's name keeps its own capitalisation."""
    return name_of(scheme).capitalize() if scheme in schemes.BUILT_IN else scheme.name


def note_on_other_schemes(names: list[str]) -> list[str]:
    """Return a note that says which of these schemes are not Ivanko's, if there are any."""
    return [f"Not among the schemes of Ivanko (2013): {name_list(names)}."] if names else []
