"""The paper's headline quantity: how many times fewer operations a scheme takes."""

from fractions import Fraction

from counting.counts.exact import count
from counting.schemes.scheme import CLASSICAL, SchemeLike, resolve
from counting.support.errors import InvalidValueError


def gain(tasks: int, agents: int, scheme: SchemeLike = "meet-in-middle") -> Fraction:
    """Divide the classical scheme's operations by those of another scheme.

    Args:
        tasks: The number of tasks.
        agents: The number of agents.
        scheme: A `Scheme`, or a built-in scheme's name or number.

    Returns:
        The exact ratio. By default it is the paper's formula (6) over its formula (7).

    Example:
        >>> gain(10, 5), gain(14, 5) < 4 < gain(15, 5)
        (Fraction(178171, 49297), True)
    """
    if not (operations := count(scheme, tasks, agents)):
        raise InvalidValueError(
            f"{resolve(scheme).name} takes no operation at this size, so it has no gain"
        )
    return Fraction(count(CLASSICAL, tasks, agents), operations)
