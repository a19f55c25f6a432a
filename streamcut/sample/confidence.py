"""Confidence intervals for the mean of samples that lie from 0 to 1.

For samples that are 0 or 1 this is the interval of Clopper and Pearson (1934). Its upper end is what the mean
could be if one more sample were a 1, and its lower end if that were a 0. For other samples it takes the beta
distribution of the same mean and variance. So the interval allows for a large loss that no sample has shown.
"""

import math
from functools import lru_cache

CONFIDENCE = 0.95
TAIL, DEVIATIONS = 0.025, 1.959963984540054
MANY = 200  # from which on Paulson's approximation (1942) is good to a thousandth of the width


def interval_of(total: float, squares: float, samples: int) -> tuple[float, float]:
    """From the sum of the samples, and that of their squares."""
    mean = total / samples
    lower = _quantile(total, squares, samples, False)
    upper = _quantile(total + 1, squares + 1, samples, True)
    return min(lower, mean), max(upper, mean)


@lru_cache(maxsize=4096)
def _quantile(total: float, squares: float, samples: int, is_upper: bool) -> float:
    mean = total / (samples + 1)
    variance = (squares / (samples + 1) - mean * mean) / (samples + 2)
    if not 0 < mean < 1 or variance <= 0:
        return min(max(mean, 0.0), 1.0)
    size = mean * (1 - mean) / variance - 1
    return _beta_quantile(mean * size, (1 - mean) * size, is_upper)


def _beta_quantile(a: float, b: float, is_upper: bool) -> float:
    if a > b:
        return 1 - _beta_quantile(b, a, not is_upper)
    if a >= MANY:
        one = 1 / (9 * a)
        other = 1 / (9 * b)
        z = DEVIATIONS if is_upper else -DEVIATIONS
        root = math.sqrt((1 - one) ** 2 * other + (1 - other) ** 2 * one - z * z * one * other)
        ratio = (((1 - one) * (1 - other) + z * root) / ((1 - other) ** 2 - z * z * other)) ** 3
        return a * ratio / (a * ratio + b)
    low = 0.0
    high = min((a + 5 * math.sqrt(a) + 5) / (a + b), 1.0)
    for _ in range(32):
        middle = (low + high) / 2
        low, high = (middle, high) if _beta_below(middle, a, b) < abs(is_upper - TAIL) else (low, middle)
    return high if is_upper else low


def _beta_below(x: float, a: float, b: float) -> float:
    """The beta distribution function, by a series whose terms are all positive."""
    if x > 0.9:  # where that would be slow
        return 1 - _beta_below(1 - x, b, a)
    # With billions of samples the two log-gammas would cancel.
    gammas = a * math.log(b + (a - 1) / 2) if b > 1e7 else math.lgamma(a + b) - math.lgamma(b)
    term = total = math.exp(a * math.log(x) + b * math.log1p(-x) + gammas - math.lgamma(a + 1))
    step = 0
    while term > 1e-12 * total:
        term *= x * (a + b + step) / (a + 1 + step)
        total = total + term
        step = step + 1
    return total
