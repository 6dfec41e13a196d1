# Twins of what is in methods/problem.py.


@cython.final
cdef class _Problem:
    """The parts of a `CutProblem` that size a bin and give it its IV."""

    cdef Floats good, bad, weight
    cdef double all_good, all_bad, good_floor, bad_floor, least_weight

    def __init__(self, problem):
        self.good, self.bad = _floats(problem.good), _floats(problem.bad)
        self.weight = _floats(problem.weight)
        self.all_good, self.all_bad = problem.all_good, problem.all_bad
        self.good_floor, self.bad_floor = problem.class_floor
        self.least_weight = problem.least_weight

    cdef inline bint fits(self, double good, double bad) noexcept:
        return good > self.good_floor and bad > self.bad_floor and good + bad >= self.least_weight

    cdef inline double iv(self, double good, double bad) noexcept:
        if not self.fits(good, bad):
            return -INFINITY
        good, bad = good / self.all_good, bad / self.all_bad
        return (good - bad) * log(good / bad)

    cdef Index reach(self, Index start, Index side, Index low, Index high) except? -2:
        """As `_reach` for one edge, if the answer lies between `low` and `high`."""
        cdef Index size = len(self.weight), edge = min(max(start, 0), size - 1), a, b, c
        low, high = min(max(low, 0), size), min(max(high + 1, 0), size)
        a = _place(self.weight, self.weight[edge] + side * self.least_weight, side < 0, low, high)
        b = _place(self.good, self.good[edge] + side * self.good_floor, side > 0, low, high)
        c = _place(self.bad, self.bad[edge] + side * self.bad_floor, side > 0, low, high)
        return max(a, b, c) if side > 0 else min(a, b, c) - 1


cdef Index _place(Floats run, double value, bint right, Index low, Index high) except -1:
    """As `searchsorted`, held within `low` and `high`."""
    cdef Index middle
    while low < high:
        middle = (low + high) >> 1
        if run[middle] < value or (right and run[middle] == value):
            low = middle + 1
        else:
            high = middle
    return low


def _edges_at(sums, Floats totals, double step, bint tails):
    cdef Floats running = _floats(sums)
    found = np.empty(2 * len(totals) + 4, np.intp)
    cdef Index[::1] edges = found
    cdef Index size = len(running) - 1, count = 4, n, edge
    edges[0], edges[1], edges[2], edges[3] = 0, tails, size - tails, size
    for n in range(len(totals)):
        # Where the cells weigh alike, this first guess is right.
        edge = min(max(<Index>(totals[n] / running[size] * size) + 1, 1), size)
        if not running[edge - 1] < totals[n] <= running[edge]:
            edge = _place(running, totals[n], False, 1, size)
        edges[count], edges[count + 1] = edge, edge - 1
        count += 1 + (running[edge] - running[edge - 1] > step)
    return distinct(found[:count])


def distinct(*parts):
    found = np.concatenate(parts, dtype=np.intp)
    found.sort()
    cdef Index[::1] edges = found
    cdef Index n, last = 0
    for n in range(1, len(edges)):
        last += edges[n] != edges[last]
        edges[last] = edges[n]
    return found[: last + 1]


def first_best(values):
    cdef Floats scores = _floats(values)
    return _first_best(scores, 0, len(scores))


cdef double _most(Floats scores, Index start, Index stop):
    cdef double best = -INFINITY
    cdef Index n
    for n in range(start, stop):
        best = max(best, scores[n])
    return best


cdef Index _first_best(Floats scores, Index start, Index stop) except -1:
    cdef double best = _most(scores, start, stop)
    cdef Index n
    best -= 1e-11 * max(1.0, fabs(best))
    for n in range(start, stop):
        if scores[n] >= best:
            return n
    return start
