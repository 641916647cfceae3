"""The figures of Tables I to VI in Kalluraya and Kantaros, "Making Infeasible Tasks Feasible". Times are seconds."""

from typing import NamedTuple, Optional


class Row(NamedTuple):
    planes: int
    blocks: int
    feasible: float
    infeasible: float
    queries: int
    uniform: Optional[float]


# By horizon: Tables I and III, and Tables II and IV.
ROWS = {
    2: [
        Row(3, 2, 7.3, 18, 2, 8),
        Row(3, 5, 7.9, 26, 3, 12),
        Row(3, 10, 7.1, 52, 5, 18),
        Row(6, 2, 7.2, 20, 2, 26),
        Row(6, 5, 7.3, 33, 4, 50),
        Row(6, 10, 7.2, 56, 5, 80),
        Row(9, 2, 7.1, 19, 2, 46),
        Row(9, 5, 8.2, 28, 3, 75),
        Row(9, 10, 7.9, 57, 5, 110),
    ],
    6: [
        Row(6, 3, 7.6, 24, 3, None),
        Row(6, 6, 7.5, 35, 4, None),
        Row(6, 10, 7.9, 49, 5, None),
        Row(9, 3, 8.1, 26, 3, None),
        Row(9, 6, 7.7, 38, 4, None),
        Row(9, 10, 7.9, 54, 6, None),
        Row(12, 3, 7.8, 26, 3, None),
        Row(12, 6, 8.3, 39, 4, None),
        Row(12, 10, 8.1, 48, 5, None),
    ],
}

WEIGHTS = [(0.2, 0.4, 0.4), (0.5, 0.25, 0.25), (0.9, 0.05, 0.05)]
P_PLANS = [0.2, 0.5, 0.8]

# Time and tree nodes, for each of WEIGHTS and then each of P_PLANS.
Grid = list[tuple[float, int]]
TABLE_V: Grid = [(14.1, 34), (11.4, 19), (9.7, 13), (10.7, 17), (9.6, 12), (8.75, 10), (9.5, 15), (8.7, 9), (8.5, 7)]
TABLE_VI: Grid = [(7.8, 4), (12.8, 4), (22.1, 5), (10.6, 4), (15.3, 3), (28.5, 4), (16.6, 3), (35.2, 4), (57.0, 4)]
# The last cell of Table VI, with re-planning on.
REPLANNED = 12.0
