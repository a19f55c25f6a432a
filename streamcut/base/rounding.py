"""How far floating point can have moved a figure.

Our sums have no negative terms. So each rounding on the longest way from an input to a result moves that
result by at most one part in 2**53, however small it is (Higham, "Accuracy and Stability of Numerical
Algorithms", chapter 3). An engine counts those roundings as it works, and gives the share that they make.
A difference of two sums has their errors, which may be all of it.
"""

Range = tuple[float, float]

ONE_ROUNDING = 1.2e-16  # a little over 2**-53, which covers their compounding
INPUT_ROUNDINGS = (
    16  # in a component's chance, from its text, its rates, or the events that were merged in it
)
MARGIN = 1e-13  # for the few steps from a sum to a result
UNDERFLOW = 1e-305  # near which a float has fewer digits than the rest of this assumes
ABOVE_UNDERFLOW = 2 * UNDERFLOW  # an upper bound for any sum that came out below that
DIGITS = 1e-6  # a difference is exact only if rounding cannot have moved it by this share


def rounding_of(roundings: float, components: int = 0) -> float:
    """The share by which a sum may be off, if it multiplies the chances of so many components."""
    return ONE_ROUNDING * (roundings + INPUT_ROUNDINGS * components)


def at_least(total: float, rounding: float) -> float:
    return max(total * (1 - rounding - MARGIN) - UNDERFLOW, 0.0)


def at_most(total: float, rounding: float) -> float:
    """A 0 stays 0. Only the network's structure can tell whether it is that, or too small for a float."""
    return total and total * (1 + rounding + MARGIN) + UNDERFLOW


def bounds_of_sum(lower: float, upper: float, terms: int) -> Range:
    """Sums of so many lower and upper bounds, each times a weight, rounded outward."""
    rounding = rounding_of(2 * terms)
    return at_least(lower, rounding), at_most(upper, rounding)


def around(difference: float, error: float) -> Range:
    """A difference that cannot be negative: one number if it is exact, and else its bounds."""
    if error <= DIGITS * difference or not error:
        return difference, difference
    return max(difference - error, 0.0), difference + error


def frequency_of(slope: float, total: float, rates: float, rounding: float) -> float | None:
    """Outages a year from the slope of a sum, or None if its terms have cancelled.

    The terms of the slope that are negative come to at most the sum times all the failure `rates`.
    """
    return max(slope, 0.0) + 0.0 if 2 * rounding * total * rates <= DIGITS * abs(slope) else None
