import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from woewidget.core.decimals import narrow_threshold, number_text, shortest_between, widen

floats = st.floats(allow_nan=False, min_value=-1e300, max_value=1e300)


@given(floats, floats, st.booleans())
def test_a_cut_separates_its_neighbours_and_reads_back(a, b, keep_whole):
    below, above = sorted([a, b])
    if below < above:
        assert below <= (cut := shortest_between(below, above, "right", keep_whole)) < above
        assert below < shortest_between(below, above, "left", keep_whole) <= above
        assert float(number_text(cut)) == cut


@given(st.integers(-(10**6), 10**6), st.integers(1, 10**4))
def test_no_shorter_decimal_separates_them(start, gap):
    def places(value):
        return len(number_text(value).partition(".")[2])

    shortest = min(places(n / 1000) for n in range(start, start + gap))
    assert places(shortest_between(start / 1000, (start + gap) / 1000, "right")) == shortest


def test_widening_equals_reading_the_printed_text():
    rng = np.random.default_rng(0)
    bits = rng.integers(0, 2**32, 100_000, np.uint32).view(np.float32)
    values = np.concatenate([bits[np.isfinite(bits)], rng.normal(0, 50, 100_000).round(2)]).astype(
        "f4"
    )
    np.testing.assert_array_equal(widen(values), values.astype(str).astype(float))


@given(st.floats(-1e6, 1e6), st.integers(0, 9))
def test_narrow_threshold_splits_as_the_cut_does(value, digits):
    cut = round(value, digits)
    near = np.float32(cut)
    values = np.array(
        [np.nextafter(near, np.float32(-np.inf)), near, np.nextafter(near, np.float32(np.inf))]
    )
    raw = values.astype(float)
    assert ((raw <= narrow_threshold(cut, "right")) == (widen(values) <= cut)).all()
    assert ((raw < narrow_threshold(cut, "left")) == (widen(values) < cut)).all()
