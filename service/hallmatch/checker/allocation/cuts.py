"""Mixed-integer rounding: an inequality that a vertex's maximum implies for whole amounts.

Write the maximum as Σ a × y ≤ b, where y is an edge's amount, or for an edge that is listed as full,
what it lacks to the most that it can carry. Every y is whole and not negative. For a divisor d, let
r = b mod d. Then F(a) = (d - r) × ⌊a ÷ d⌋ + max(a mod d - r, 0) never falls as a rises, and
F(a) + F(a') ≤ F(a + a'). So Σ F(a) × y ≤ F(b).
"""

import numpy as np

from hallmatch.model.allocation import Cut
from hallmatch.model.arrays import Amounts, Ints, Weights


def rounded(
    cut: Cut, partners: Ints, sizes: Amounts, tops: Amounts, maximum: int
) -> tuple[Weights, int]:
    """The coefficient of each edge's amount, and the most that their sum can be."""
    is_full, divisor = np.isin(partners, cut.full), cut.divisor
    a, subtracted = np.where(is_full, -sizes, sizes).astype(object), (tops * is_full).astype(object)
    b = maximum + int(a @ subtracted)
    r = b % divisor
    f = (divisor - r) * (a // divisor) + np.maximum(a % divisor - r, 0)
    return np.where(is_full, -f, f), (divisor - r) * (b // divisor) - int(f @ subtracted)
