"""`ScorecardClassifier`."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from sklearn import base
from sklearn.utils import ClassifierTags, Tags, validation

from ..api.binning_set import set_of
from ..api.calls import screen
from ..api.exports import document_of
from ..api.model_calls import fit_scorecard
from ..api.options import SCORING_OPTIONS, SCREEN_OPTIONS, with_options
from ..api.scorecard import Scorecard
from ..core.card import Scaling, checked_bad_rate
from ..core.errors import WoeError, listing, plural, warn
from ..core.options import choose
from ..core.plan import UNSEEN_POLICIES, UnseenPolicy
from ..inputs import frames
from ..inputs.columns import as_list
from ..inputs.targets import read_target, target_options
from ..model.selection import NothingEntered, SelectionOptions
from ..storage.document import Document
from .estimator import Estimator, with_names

#: The options of `screen` that concern rows and their outcomes, which `fit` is given instead.
_ABOUT_ROWS = ("weight", "frequency", "bad", "good", "clip", "validation")
_MODEL_OPTIONS = (
    *("select", "force", "variables", "max_variables", "max_pvalue"),
    *("population_bad_rate", "points", "odds", "pdo"),
)


@with_options(SCREEN_OPTIONS | SCORING_OPTIONS)
class ScorecardClassifier(base.ClassifierMixin, Estimator):
    """`screen` and `fit_scorecard` as one classifier, so each fold bins and selects for itself.

    Parameters
    ----------
    tidy : bool, default True
        As in `screen`, but on unless you turn it off.
    screen_options : mapping of str to Any, default None
        Further options of `screen`, such as {"trend": "auto", "special": [999]}.
    bad : Any, default None
        The label that means bad. None goes by the words, as `screen` does, or else is the greater.
    select : {"shrink", "likelihood", "marginal_iv"}, default "likelihood"
        How variables are chosen; "shrink" holds best. This and the rest are as in `fit_scorecard`.
    force : iterable of Hashable, default ()
        Variables that enter first.
    variables : iterable of Hashable, default None
        Use exactly these.
    max_variables : int or None, default None
        Stop selecting at this many.
    max_pvalue : float, default 0.05
        The p-value that a variable needs to enter.
    population_bad_rate : float or None, default None
        The true bad rate, if these rows hold too many or too few bads.
    points : float, default 600
        The score that stands for `odds`.
    odds : float, default 50
        Goods to one bad.
    pdo : float, default 20
        The points that double the odds.

    Attributes
    ----------
    scorecard_ : Scorecard or None
        The fitted card. If no variable entered it is None, and every row gets the bad rate.
    binnings_ : BinningSet
        The bins and verdict of each column. An array's columns are named x0, x1 and so on.
    classes_ : array
        The two labels, sorted.

    Examples
    --------
    >>> import woewidget as ww
    >>> from woewidget.sklearn import ScorecardClassifier
    >>> df = ww.datasets.loans()
    >>> model = ScorecardClassifier().fit(df[["noise", "ltv", "bureau_score"]], df["bad"])
    >>> model.scorecard_.variables
    ['bureau_score', 'ltv']
    """

    def __init__(
        self,
        *,
        tidy: bool = True,
        max_bins: int | None = None,
        min_share: float | str | None = None,
        screen_options: Mapping[str, Any] | None = None,
        bad: Any = None,
        unseen: UnseenPolicy = "neutral",
        select: str = SelectionOptions.select,
        force: Iterable[Hashable] = (),
        variables: Iterable[Hashable] | None = None,
        max_variables: int | None = None,
        max_pvalue: float = SelectionOptions.max_pvalue,
        population_bad_rate: float | None = None,
        points: float = 600,
        odds: float = 50,
        pdo: float = 20,
    ) -> None:
        self.tidy = tidy
        self.max_bins = max_bins
        self.min_share = min_share
        self.screen_options = screen_options
        self.bad = bad
        self.unseen = unseen
        self.select = select
        self.force = force
        self.variables = variables
        self.max_variables = max_variables
        self.max_pvalue = max_pvalue
        self.population_bad_rate = population_bad_rate
        self.points = points
        self.odds = odds
        self.pdo = pdo

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> ScorecardClassifier:
        """Bin each column, select among them, and fit the card.

        Parameters
        ----------
        X : DataFrame or 2-d array
            The variables.
        y : Series, array or list
            Any two labels.
        sample_weight : Series, array or list, default None
            A sampling weight for each row. Tests and verdicts still take it for one row.

        Returns
        -------
        ScorecardClassifier
            Itself.
        """
        # Checked first, since screening can take long.
        choose("unseen policy", self.unseen, UNSEEN_POLICIES)
        SelectionOptions(self.select, self.max_pvalue, self.max_variables)
        Scaling(self.points, self.odds, self.pdo)
        rate, options = checked_bad_rate(self.population_bad_rate), self._screening()
        if y is not None and not isinstance(y, pd.Series):
            y = validation.column_or_1d(y, warn=True)
        frame, y, weight = self._training(X, y, sample_weight)
        self.classes_ = _two_classes(y)
        self._bad_place = _place_of_bad(self.classes_.tolist(), self.bad)
        self._columns = frames.column_names(frame)
        data, label = with_names(frame, self._columns), self.classes_.tolist()[self._bad_place]
        data.attrs = frame.attrs if isinstance(frame, pd.DataFrame) else {}  # from read_table
        is_bad = (y == label).to_numpy(bool)
        if not np.array_equal(_as_screen_reads(y, label), is_bad):  # such as "a" and "A"
            y, label = pd.Series(is_bad), True
        target = _add_column(data, y, "target")
        weights = None if weight is None else _add_column(data, weight, "sample_weight")
        screened = document_of(screen(data, target, bad=label, weight=weights, **options))
        self._mention_left_out(screened)
        self.binnings_ = set_of(screened)
        self._bad_rate = rate or float(np.average(is_bad, weights=weight))
        self.scorecard_ = self._scorecard(data)
        return self

    def predict_proba(self, X: Any) -> np.ndarray:
        """Give each label's probability, from the model before its points were rounded.

        Parameters
        ----------
        X : DataFrame or 2-d array
            The columns that `fit` saw, in the same order.

        Returns
        -------
        array
            A column for each of `classes_`.
        """
        validation.check_is_fitted(self, "scorecard_")
        frame = with_names(self._frame(X, reset=False), self._columns)
        if self.scorecard_ is None:
            bad = np.full(len(frame), self._bad_rate)
        else:
            bad = self.scorecard_.probability(frame, self.unseen).to_numpy()
        return np.column_stack([1 - bad, bad] if self._bad_place else [bad, 1 - bad])

    def decision_function(self, X: Any) -> np.ndarray:
        """Give the log odds of the second label. For points, use `scorecard_.score`.

        Parameters
        ----------
        X : DataFrame or 2-d array
            As for `predict_proba`.

        Returns
        -------
        array
            Above 0 where `classes_[1]` is the likelier.
        """
        first, second = np.log(self.predict_proba(X).clip(np.finfo(float).tiny)).T
        return second - first

    def predict(self, X: Any) -> np.ndarray:
        """Give the likelier label. Where bads are rare, that is nearly always the good one.

        Parameters
        ----------
        X : DataFrame or 2-d array
            As for `predict_proba`.

        Returns
        -------
        array
            One of `classes_` for each row.
        """
        likelier = self.predict_proba(X).argmax(axis=1)
        return self.classes_[likelier]

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        # In scikit-learn's test of accuracy, the better of two columns is a leak by our rule.
        tags.classifier_tags = ClassifierTags(multi_class=False, poor_score=True)
        return tags

    def _screening(self) -> dict[str, Any]:
        further = {} if self.screen_options is None else self.screen_options
        if not isinstance(further, Mapping):
            raise WoeError("screen_options must be a dict, such as {'trend': 'auto'}.")
        own = {"tidy": self.tidy, "max_bins": self.max_bins, "min_share": self.min_share}
        if misplaced := [name for name in further if name in (*own, *_ABOUT_ROWS)]:
            raise WoeError(
                f"screen_options cannot hold {listing(misplaced)}. Give tidy, max_bins, min_share "
                "and bad to the classifier itself, and the rows and sample_weight to fit."
            )
        return {"progress": False, **own, **further}

    def _mention_left_out(self, screened: Document) -> None:
        """Nobody reads a fold's summary, so the losses that would be missed are said here."""
        for name, why in screened.skipped.items():
            if why.kind != "identifier":
                warn(f"{name!r} was not binned, and is left out. {why.text}")
        forced = as_list(self.force)
        dropped = {n: e.found.verdict.kind for n, e in screened.entries.items() if not e.keep}
        leaks = [n for n, kind in dropped.items() if kind == "leak" and n not in forced]
        if leaks and self.variables is None:
            warn(f"Left out as likely leaks: {listing(leaks)}. force= puts one in.")

    def _scorecard(self, data: pd.DataFrame) -> Scorecard | None:
        options = {name: getattr(self, name) for name in _MODEL_OPTIONS}
        why = "No column could be binned."
        try:
            if self.binnings_ or self.variables is not None or as_list(self.force):
                # A fitted estimator must not keep its training rows alive.
                return Scorecard(document_of(fit_scorecard(self.binnings_, data, **options)))
        except NothingEntered as error:
            why = str(error)
        warn(f"There is no scorecard, so every row gets the bad rate, {self._bad_rate:.2%}. {why}")
        return None


def _two_classes(y: pd.Series) -> np.ndarray:
    if missing := int(y.isna().sum()):
        raise WoeError(f"y is missing or NaN in {plural(missing, 'row')}. Leave those rows out.")
    labels = np.asarray(y.astype(object).infer_objects().drop_duplicates())
    if len(labels) > 2:
        kind = "continuous" if labels.dtype.kind == "f" and (labels % 1).any() else "multiclass"
        raise WoeError(
            f"Only binary classification is supported. y is {kind}: {listing(labels.tolist())}. "
            "Make it two labels, or use ww.screen and ww.fit_scorecard, which take such targets."
        )
    if len({isinstance(label, str) for label in labels}) > 1:
        raise WoeError(f"y mixes text and numbers: {listing(labels)}. Convert it to one of them.")
    return np.sort(labels)


def _place_of_bad(labels: list[Any], bad: Any) -> int:
    if bad is not None:
        if (given := as_list(bad)) not in ([labels[0]], [labels[1]]):
            raise WoeError(f"bad must be one of y's labels, {listing(labels)}, not {bad!r}.")
        return labels.index(given[0])
    if not isinstance(labels[0], str):
        return 1
    if sorted(read := _as_screen_reads(pd.Series(labels), None)) == [0, 1]:
        return int(read[1])
    warn(
        f"Of {listing(labels)}, the second is taken for bad. The probabilities hold either way, "
        "but the points run backwards if that is wrong. Say which is bad with bad=."
    )
    return 1


def _as_screen_reads(y: pd.Series, bad: Any) -> np.ndarray:
    """1 for bad and 0 for good, or nothing if `screen` would refuse this target."""
    try:
        return read_target(y, target_options(bad, None, False))[0]
    except WoeError:
        return np.zeros(0)


def _add_column(data: pd.DataFrame, values: pd.Series, usual: str) -> str:
    """Under its own name if that is free, so that `evaluate` finds it in other rows."""
    name = values.name if isinstance(values.name, str) and values.name not in data else usual
    while name in data:
        name += "_"
    data[name] = values.array
    return name
