"""Each scheme's one name for readers. Programs use its key, which is `Scheme.name`."""

from counting.schemes import scheme as schemes

_NAMES = {
    schemes.SKIP_SMALL: "skip small sets",
    schemes.SMALL_BLOCK: "small blocks",
    schemes.MEET_IN_MIDDLE: "meet in the middle",
    schemes.MEET_IN_MIDDLE_PRINTED: "printed variant",
}


def name_of(scheme: schemes.Scheme) -> str:
    # A user's scheme need not be hashable, so it is compared and not looked up.
    return next((name for known, name in _NAMES.items() if known == scheme), scheme.name)


def heading_of(scheme: schemes.Scheme) -> str:
    """A user's name keeps its own capitals."""
    return name_of(scheme).capitalize() if scheme in schemes.BUILT_IN else scheme.name


def note_on_other_schemes(names: list[str]) -> list[str]:
    """A note on schemes that a reader must not take for Ivanko's, if there are any."""
    return [f"Not among the schemes of Ivanko (2013): {', '.join(names)}."] if names else []
