"""What a number of a problem means."""

from fractions import Fraction

# A float that was typed as a decimal fills nearly all of its 53 bits. One with few is exact, as 1/1024 is.
_MAX_EXACT_NUMERATOR = 2**24
_MAX_FLOAT_NUMERATOR = 2**53


def as_meant(number: int | Fraction) -> Fraction:
    """unified-planning stores the float 0.1 as 3602879701896397/2**55. This gives back 1/10."""
    exact = Fraction(number)
    may_be_float = exact.denominator > 1 and _MAX_EXACT_NUMERATOR < abs(exact.numerator) < _MAX_FLOAT_NUMERATOR
    if may_be_float and float(exact) == exact:
        return Fraction(repr(float(exact)))
    return exact
