"""A transcription of the table of Ivanko (2013), with its decimal commas changed to points.

It is input to the audit and never a source of results.
"""

from fractions import Fraction

AGENTS = 5
COLUMNS = ("classical", "meet-in-middle", "ratio")
TABLE = {
    10: ("178171", "47316", "3.765"),
    12: ("1598419", "412110", "3.878"),
    14: ("14365291", "3588409", "4.003"),
    16: ("129205699", "31307602", "4.126"),
    18: ("1162523611", "273844200", "4.245"),
    20: ("10461401779", "2401589556", "4.356"),
    22: ("94147373131", "21113768572", "4.459"),
    24: ("847305386659", "186039820510", "4.554"),
    26: ("7625664593851", "1642544688531", "4.642"),
    28: ("68630645800339", "14527969382181", "4.724"),
    30: ("617674470025771", "128701822410531", "4.799"),
    100: ("1.546e48", "2.721e47", "5.681"),
    250: ("5.720e119", "9.828e118", "5.820"),
}


def shows(printed: str, value: int | Fraction) -> bool:
    """Check whether `value`, truncated to the cell's number of digits, equals the cell."""
    mantissa, _, exponent = printed.partition("e")
    last_digit = Fraction(10) ** (int(exponent or 0) - len(mantissa.partition(".")[2]))
    return Fraction(printed) <= value < Fraction(printed) + last_digit
