# Twins of the dynamic programs, in methods/partition.py, any_trend.py, one_trend.py and
# rounding.py.

cdef double _CLEAR_LEAD = 1e-10, _RATE_STEPS = 2.0**36
cdef int64_t _MOST_POINTS = 2**20


cdef inline Index _bin(Index start, Index stop) noexcept:
    """A bin's place in the order of `all_bins`."""
    return stop * (stop - 1) // 2 + start


cdef inline int64_t _rate(double good, double bad) noexcept:
    return <int64_t>rint(bad / (good + bad) * _RATE_STEPS)


def _iv_of_all_bins(problem, points):
    cdef _Problem own = _Problem(problem)
    cdef Floats good = _floats(problem.good[points]), bad = _floats(problem.bad[points])
    found = np.empty(_bin(0, len(good)))
    cdef double[::1] terms = found
    cdef Index start, stop
    for stop in range(len(good)):
        for start in range(stop):
            terms[_bin(start, stop)] = own.iv(good[stop] - good[start], bad[stop] - bad[start])
    return found


def free_layers(all_terms, Index size, Index most):
    cdef const double[:, :] terms = all_terms.reshape(_bin(0, size), -1)
    found = np.full((min(most, size - 1), size, *all_terms.shape[1:]), -INFINITY)
    cdef double[:, :, :] layers = found.reshape(len(found), size, -1)
    cdef Index column, count, start, stop
    cdef double best
    with cython.boundscheck(False):
        for column in range(terms.shape[1]):
            for stop in range(1, size):
                layers[0, stop, column] = terms[_bin(0, stop), column]
                for count in range(1, len(layers)):
                    best = -INFINITY
                    for start in range(count, stop):
                        best = max(
                            best,
                            layers[count - 1, start, column] + terms[_bin(start, stop), column],
                        )
                    layers[count, stop, column] = best
    return found


def best_of_any_trend(const double[:] terms, const double[:, :] layers, Index fewest):
    cdef Index point = layers.shape[1] - 1, cuts = -1, count, start, chosen = 0, near = 0
    cdef double best = -INFINITY, margin, score
    for count in range(fewest - 1, len(layers)):
        if layers[count, point] > best:
            best, cuts = layers[count, point], count
    margin = _CLEAR_LEAD * max(1.0, fabs(best))
    for count in range(fewest - 1, len(layers)):
        near += layers[count, point] >= best - margin
    if cuts < 0 or near > 1:
        return None
    points = []
    for count in range(cuts, 0, -1):
        near = 0
        for start in range(point):
            score = layers[count - 1, start] + terms[_bin(start, point)]
            if score >= layers[count, point] - margin:
                chosen, near = start, near + 1
        if near > 1:
            return None
        point = chosen
        points.append(point)
    return best, points[::-1]


def _follows(Floats good, Floats bad, cuts, signs):
    cdef Index start = 0, stop
    rates = []
    for stop in [*cuts, len(good) - 1]:
        if not (good[stop] - good[start]) + (bad[stop] - bad[start]) > 0:
            return False
        rates.append(_rate(good[stop] - good[start], bad[stop] - bad[start]))
        start = stop
    return any([not sign or rates == sorted(rates, reverse=sign < 0) for sign in signs])


def best_of_shape(good_sums, bad_sums, all_terms, phases, Index fewest, Index most):
    cdef Floats good = _floats(good_sums), bad = _floats(bad_sums), terms = _floats(all_terms)
    cdef Ints signs = _ints(phases)
    cdef Index size = len(good), start, stop, phase, count, n
    cdef int64_t[::1] rates = np.empty(len(terms), np.int64)
    for stop in range(size):
        for start in range(stop):
            rates[_bin(start, stop)] = _rate(good[stop] - good[start], bad[stop] - bad[start])
    most = min(most, size - 1)
    # For each phase, bin and number of bins before it: the most IV up to the end of that bin.
    cdef double[:, :, ::1] states = np.full((len(signs), len(terms), most), -INFINITY)
    for phase in range(len(signs)):
        _fill_phase(states, phase, terms, _by_rate(rates, size, signs[phase]))
    cdef double[::1] totals = np.full(most, -INFINITY), scores = np.empty(len(signs) * size)
    for phase in range(len(signs)):
        for start in range(size - 1):
            for count in range(most):
                totals[count] = max(totals[count], states[phase, _bin(start, size - 1), count])
    while most and totals[most - 1] == -INFINITY:
        most -= 1
    if not most:
        return None
    cdef Index cuts = _first_best(totals, min(fewest, most) - 1, most), last = len(signs) - 1
    cdef int64_t sign = 0, limit = 0
    points, stop = [], size - 1
    for count in range(cuts, -1, -1):
        for phase in range(last + 1):
            for start in range(stop):
                n = _bin(start, stop)
                scores[phase * stop + start] = (
                    states[phase, n, count] if rates[n] * sign <= limit else -INFINITY
                )
        n = _first_best(scores, 0, (last + 1) * stop)
        last, start = n // stop, n % stop
        sign = signs[last]
        limit, stop = rates[_bin(start, stop)] * sign, start
        points.append(start)
    return totals[cuts], points[:cuts][::-1]


cdef int64_t[:, ::1] _by_rate(int64_t[::1] rates, Index size, int64_t sign):
    """For each point, the other ends of its bins by their rate, in the low bits of a key."""
    found = np.empty((size, size), np.int64)
    cdef int64_t[:, ::1] keys = found
    cdef Index start, stop
    for stop in range(size):
        keys[stop, stop] = stop
        for start in range(stop):
            keys[stop, start] = rates[_bin(start, stop)] * sign * _MOST_POINTS + start
            keys[start, stop] = keys[stop, start] - start + stop
    found.sort(axis=1)
    return keys


@cython.boundscheck(False)
cdef void _fill_phase(double[:, :, ::1] states, Index phase, Floats terms, int64_t[:, ::1] order):
    cdef Index most = states.shape[2], point, place, other, count, before, n
    cdef double[::1] best = np.empty(most)
    for point in range(1, len(order)):
        states[phase, _bin(0, point), 0] = terms[_bin(0, point)]
        best[:] = -INFINITY
        for place in range(len(order)):
            other = order[point, place] & (_MOST_POINTS - 1)
            if other < point:
                n = _bin(other, point)
                for before in range(phase + 1):
                    for count in range(most):
                        best[count] = max(best[count], states[before, n, count])
            elif other > point:
                n = _bin(point, other)
                for count in range(1, most):
                    states[phase, n, count] = best[count - 1] + terms[n]


def _best_path(
    const double[:, :, :] terms, const double[:, :, :, :] links, const double[:, :] cost
):
    cdef Index cuts = len(cost), width = cost.shape[1], cut, a, b, c
    cdef Index[:, :, ::1] trail = np.zeros((cuts, width, width), np.intp)
    cdef double[:, ::1] best = np.array(terms[0], order="C"), net = np.empty((width, width))
    for cut in range(cuts):
        for a in range(width):
            for b in range(width):
                net[a, b], best[a, b] = rint((best[a, b] - cost[cut, b]) * 1e12) / 1e12, -INFINITY
        for b in range(width):
            for c in range(width):
                for a in range(width):
                    if net[a, b] + links[cut, a, b, c] > best[b, c]:
                        best[b, c], trail[cut, b, c] = net[a, b] + links[cut, a, b, c], a
                best[b, c] += terms[cut + 1, b, c]
    b, c = np.asarray(best[:, 0]).argmax(), 0
    picks = []
    for cut in range(cuts - 1, -1, -1):
        picks.append(b)
        b, c = trail[cut, b, c], b
    return picks[::-1]
