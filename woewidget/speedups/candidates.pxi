# Twins of the functions that find places to cut, in methods/optimal.py, isotonic.py, robust.py and
# auto.py.

cdef double _TIE = 1e-11, _OFF_GRID_COST = 5.0
cdef Index _NEAR = 4, _PLACES = 256


def _reach(problem, edges, int side):
    cdef _Problem own = _Problem(problem)
    found = [own.reach(edge, side, 0, len(own.good)) for edge in edges.ravel().tolist()]
    return np.array(found, np.intp).reshape(edges.shape)


def _around(problem, cuts, Index stride):
    cdef _Problem own = _Problem(problem)
    cdef Ints edges = _ints(cuts)
    cdef Index size = len(edges), reach = max(1, min(_NEAR, 100 // size)), n, step, side, edge
    cdef Index window = stride * (reach + 1), low, high
    found = [edges[n] + stride * step for n in range(size) for step in range(-reach, reach + 1)]
    for side in (1, -1):
        for n in range(side < 0, size - (side > 0)):
            low, high = edges[n + side] - window, edges[n + side] + window
            for step in range(-reach, reach + 1):
                edge = own.reach(edges[n] + stride * step, side, low - 1, high + 1)
                if low <= edge <= high:
                    found.append(edge)
    return np.array(found, np.intp)


@cython.boundscheck(False)
def _local_vertices(problem, sample, edges, trend):
    cdef _Problem own = _Problem(problem)
    cdef Ints places = _ints(sample), bounds = _ints([0, *edges, problem.size])
    cdef Ints marks = _ints(sample.searchsorted(bounds))
    cdef double[:, ::1] work = np.empty((7, len(places)))
    # For each place, the IV of the bin up to it from its own bound or the one before, and onwards.
    cdef double[:, ::1] lefts = work[:2], rights = work[2:4]
    cdef double[::1] good = work[4], bad = work[5], iv = work[6]
    cdef Index last = len(bounds) - 1, start, stop, n, own_bin, far, quarter
    cdef double low_good, low_bad, high_good, high_bad
    cdef bint held = trend in ("increasing", "decreasing"), rising = trend == "increasing", rises
    for n in range(len(places)):
        good[n], bad[n] = own.good[places[n]], own.bad[places[n]]
    for own_bin in range(last):
        for far in range(2):
            start, stop = own_bin - far, own_bin + 1 + far
            if start >= 0:
                low_good, low_bad = own.good[bounds[start]], own.bad[bounds[start]]
                for n in range(marks[own_bin], marks[own_bin + 1]):
                    lefts[far, n] = own.iv(good[n] - low_good, bad[n] - low_bad)
            if stop <= last:
                high_good, high_bad = own.good[bounds[stop]], own.bad[bounds[stop]]
                for n in range(marks[own_bin], marks[own_bin + 1]):
                    rights[far, n] = own.iv(high_good - good[n], high_bad - bad[n])
    found = []
    for start in range(last):
        low_good, low_bad = own.good[bounds[start]], own.bad[bounds[start]]
        for stop in range(start + 1, min(start + 2, last) + 1):
            high_good, high_bad = own.good[bounds[stop]], own.bad[bounds[stop]]
            for own_bin in range(start, stop):
                for n in range(marks[own_bin], marks[own_bin + 1]):
                    iv[n] = lefts[own_bin - start, n] + rights[stop - 1 - own_bin, n]
                    rises = (
                        (bad[n] - low_bad) * (high_good - good[n])
                        < (high_bad - bad[n]) * (good[n] - low_good)
                    )
                    if held and rises != rising:
                        iv[n] = -INFINITY
            n, quarter = marks[start], (marks[stop] - marks[start]) // 4 + 1
            while n < marks[stop]:
                found.append(places[_first_best(iv, n, min(n + quarter, marks[stop]))])
                n += quarter
    return np.array(found, np.intp)


def hull(good_sums, bad_sums, bint rising):
    cdef Floats good = _floats(good_sums), bad = _floats(bad_sums)
    found = np.arange(len(good), dtype=np.intp)
    cdef Index[::1] keep = found
    cdef double[::1] slopes = np.empty(len(good))
    cdef double sign = 1.0 if rising else -1.0, bads, slope
    cdef Index size = len(keep), left, n, a, b
    cdef bint stalled = False
    while size > 2 and not stalled:
        for n in range(size - 1):
            a, b = keep[n], keep[n + 1]
            bads = bad[b] - bad[a]
            slopes[n] = sign * (bads / (good[b] - good[a] + bads))
        left = 1
        for n in range(1, size - 1):
            keep[left] = keep[n]
            left += slopes[n] - slopes[n - 1] > _TIE
        keep[left] = keep[size - 1]
        if left + 1 == size:
            break
        stalled, size = left + 1 > 0.9 * size, left + 1
    if stalled:
        left = 0
        for n in range(1, size):
            while True:
                a, b = keep[left], keep[n]
                slope = sign * (bad[b] - bad[a]) / ((good[b] + bad[b]) - (good[a] + bad[a]))
                if left == 0 or slope - slopes[left - 1] > _TIE:
                    break
                left -= 1
            slopes[left], keep[left + 1] = slope, b
            left += 1
        size = left + 1
    return found[:size]


cdef inline double _fit(double good, double bad, double a_good, double a_bad) noexcept:
    good, bad = max(good / a_good, 1e-300), max(bad / a_bad, 1e-300)
    return 2 * (good * log(good / (good + bad)) + bad * log(bad / (good + bad)))


def _sharp_steps(problem, points, places):
    cdef Floats good = _floats(problem.good), bad = _floats(problem.bad)
    cdef Ints grid = _ints(points)
    cdef double a_good = problem.weights.good, a_bad = problem.weights.bad
    cdef double[::1] fits = np.empty(_PLACES + 3)
    cdef Index last = len(grid) - 1, place, start, stop, low, high, stride, size, n, edge
    found = []
    for place in places.tolist():
        start, stop = grid[max(place - 2, 0)], grid[min(place + 2, last)]
        low, high, stride = start + 1, stop - 1, 0
        while stride != 1:
            stride = (high - low) // _PLACES + 1
            size = (high - low) // stride + 1
            for n in range(size + 3):
                # The three nearest points of the grid come last.
                edge = low + stride * n
                if n >= size:
                    edge = grid[min(max(place - 1 + n - size, 1), last - 1)]
                fits[n] = _fit(good[edge] - good[start], bad[edge] - bad[start], a_good, a_bad)
                fits[n] += _fit(good[stop] - good[edge], bad[stop] - bad[edge], a_good, a_bad)
            if _most(fits, 0, size) < _most(fits, size, size + 3) + _OFF_GRID_COST / 2:
                break
            edge = low + stride * _first_best(fits, 0, size)
            low, high = max(edge - stride, low), min(edge + stride, high)
        else:
            found.append(edge)
    return sorted(found)


def _weaker_arms(problem):
    good_rows, bad_rows = problem.good / problem.weights.good, problem.bad / problem.weights.bad
    last = problem.size
    valleys, peaks = zip(
        _arms(good_rows, bad_rows),
        _arms(good_rows[last] - good_rows[::-1], bad_rows[last] - bad_rows[::-1]),
    )
    return {"valley": min(valleys), "peak": min(peaks)}


cdef (double, double) _arms(Floats good, Floats bad):
    """The greatest chi-square of first cells that are riskier than the next, and safer."""
    cdef double riskier = 0, safer = 0, goods, bads, margins, gap, found
    cdef Index i, j
    for j in range(len(good)):
        for i in range(j):
            goods, bads = max(good[j] - good[i], 0), max(bad[j] - bad[i], 0)
            margins = (good[i] + bad[i]) * (goods + bads) * (good[i] + goods) * (bad[i] + bads)
            gap = good[i] * bads - goods * bad[i]
            found = (good[i] + bad[i] + goods + bads) * (gap * gap) / margins if margins > 0 else 0
            riskier, safer = max(riskier, found * (gap < 0)), max(safer, found * (gap > 0))
    return riskier, safer
