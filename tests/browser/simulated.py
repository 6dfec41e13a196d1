"""A simulated table whose best cuts are known, since its risk falls in steps."""

import numpy as np
import pandas as pd

OPENING = [632, 662, 699, 723, 761]


def stepped():
    """Twenty rows for each score. The two lowest scores of the third step are a little safer."""
    scores = np.arange(560, 821)
    bads = np.array([11, 8, 6, 4, 2, 1])[np.searchsorted(OPENING, scores)]
    bads[np.isin(scores, [663, 664])] -= 1
    bad = np.append((np.arange(20) < bads[:, None]).ravel(), np.arange(300) % 3 == 0).astype(int)
    rng = np.random.default_rng(0)
    return pd.DataFrame(
        {
            "bureau_score": np.append(scores.repeat(20), np.full(300, np.nan)),
            "price": np.exp(rng.normal(9.8 - 0.05 * bad, 0.5)).round(),
            "ltv": rng.normal(95 + 8 * bad, 18).round(),
            "bad": bad,
        }
    )
