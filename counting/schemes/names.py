"""The display name of each scheme. Programs use its key instead, which is `Scheme.name`."""

from counting.schemes import scheme as schemes

_NAMES = {
    schemes.SKIP_SMALL: "skip small sets",
    schemes.SMALL_BLOCK: "small blocks",
    schemes.MEET_IN_MIDDLE: "meet in the middle",
    schemes.MEET_IN_MIDDLE_PRINTED: "printed variant",
}


def name_of(scheme: schemes.Scheme) -> str:
    # A user's scheme may not be hashable, so we compare schemes instead of using a dict.
    return next((name for known, name in _NAMES.items() if known == scheme), scheme.name)


def heading_of(scheme: schemes.Scheme) -> str:
    """Return the name for use as a heading. A user's name keeps its own capitalisation."""
    return name_of(scheme).capitalize() if scheme in schemes.BUILT_IN else scheme.name


def note_on_other_schemes(names: list[str]) -> list[str]:
    """Return a note that says which of these schemes are not Ivanko's, if there are any."""
    return [f"Not among the schemes of Ivanko (2013): {', '.join(names)}."] if names else []
