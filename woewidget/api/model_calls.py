"""`fit_scorecard`."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Literal

from ..core.card import Scaling, checked_bad_rate
from ..core.errors import WoeError, warn
from ..fitting.sources import names_in, open_source
from ..fitting.sources.base import Source
from ..inputs.columns import as_list
from ..inputs.frames import Roles
from ..inputs.targets import target_options
from ..model.card_fitting import FittedCard, fit_card
from ..model.selection import SelectionOptions
from .binning import Binning
from .binning_set import BinningSet
from .exports import document_of
from .scorecard import Scorecard, scorecard_of


def fit_scorecard(
    binnings: Mapping[Any, Binning],
    data: Any,
    target: Hashable = None,
    *,
    points: float = 600,
    odds: float = 50,
    pdo: float = 20,
    higher: Literal["safer", "riskier"] = "safer",
    decimals: int = 0,
    base_row: bool = False,
    select: Literal["shrink", "likelihood", "marginal_iv"] = "likelihood",
    force: Iterable[Hashable] = (),
    variables: Iterable[Hashable] | None = None,
    max_variables: int | None = None,
    max_pvalue: float = 0.05,
    population_bad_rate: float | None = None,
    weight: Hashable = None,
    frequency: Hashable = None,
    bad: Any = None,
    good: Any = None,
) -> Scorecard:
    """Fit a logistic model on the kept variables' WOE, and scale it to points.

    Variables enter one at a time, and none enters if any coefficient would get the wrong sign.
    Of two that would add the same, the one that `screen` ranks higher enters.

    Parameters
    ----------
    binnings : BinningSet
        As from `screen` or `w.binnings`, or a dict of column name to Binning.
    data : DataFrame
        The rows to fit on: a frame of any kind that `screen` takes.
    target : Hashable, default None
        The column that says good or bad. None is the one that the bins were fitted to.
    points : float, default 600
        The score that stands for `odds`.
    odds : float, default 50
        Goods to one bad.
    pdo : float, default 20
        The points that double the odds.
    higher : {"safer", "riskier"}, default "safer"
        What a higher score is.
    decimals : int, default 0
        How many decimals the points keep.
    base_row : bool, default False
        Give the intercept a row of base points, so that a bin of WOE 0 has 0 points.
    select : {"shrink", "likelihood", "marginal_iv"}, default "likelihood"
        "shrink" holds best on new rows: it selects and shrinks in one fit, and also looks at the
        variables that `tidy` dropped as noise. The others fit a plain logistic regression, and
        enter the variable that adds most to the likelihood, or the one with the highest marginal
        IV above 0.02. All pass over identifiers, leaks, and suspects that show two signs.
    force : iterable of Hashable, default ()
        Variables that enter first, whatever their verdict.
    variables : iterable of Hashable, default None
        Use exactly these, such as `s.kept`, with no selection. "shrink" still shrinks them.
    max_variables : int or None, default None
        Stop selecting at this many.
    max_pvalue : float, default 0.05
        The p-value that a variable needs to enter. By likelihood, one whose verdict is noise
        is tested on two degrees of freedom for each of its cuts, or on one fewer than its
        unordered levels if that is more. "shrink" uses no p-values.
    population_bad_rate : float or None, default None
        The true bad rate, if these rows hold too many or too few bads. It moves the intercept.
    weight : Hashable, default None
        The column of sample weights. None is the one that the bins had, if any.
    frequency : Hashable, default None
        The column that counts each row. None is the one that the bins had, if any.
    bad : Any, default None
        The target's bad values. None is those of the bins.
    good : Any, default None
        Its good values. None is those of the bins.

    Returns
    -------
    Scorecard
        Its `steps()` says why each variable entered or did not.

    Examples
    --------
    >>> import woewidget as ww
    >>> df = ww.datasets.loans()
    >>> s = ww.screen(df, "bad", weight="weight", time="opened", tidy=True)
    >>> card = ww.fit_scorecard(s, df, "bad")
    >>> card.variables[0]
    'bureau_score'
    >>> bool(card.score(df).between(400, 800).all())
    True
    """
    scaling, rate = (
        Scaling(points, odds, pdo, higher, decimals, base_row),
        checked_bad_rate(population_bad_rate),
    )
    options = SelectionOptions(select, max_pvalue, max_variables, force, variables)
    if not isinstance(binnings, Mapping) or not binnings:
        raise WoeError(
            "fit_scorecard takes the bins first, as in ww.fit_scorecard(ww.screen(df, 'bad'), df)."
        )
    known = binnings if isinstance(binnings, BinningSet) else BinningSet(binnings)
    source = open_training(known, data, Roles(target, weight, None, frequency), bad, good)
    fitted = select_and_fit(known, source, options, scaling, rate)
    if warnings := [*fitted.doubts, *fitted.held_back]:
        warn(" ".join(warnings))
    return scorecard_of(fitted.card, document_of(known).entries, source)


def select_and_fit(
    binnings: BinningSet,
    source: Source,
    options: SelectionOptions,
    scaling: Scaling,
    bad_rate: float | None,
) -> FittedCard:
    """It returns its warnings, so that the command line can print them in its own way."""
    entries, force, variables = document_of(binnings).entries, options.force, options.variables
    named = [*as_list(force), *([] if variables is None else as_list(variables))]
    given = list(dict.fromkeys(binnings[name].name for name in named))
    if variables is not None and not given:
        raise WoeError("variables is empty. Name at least one, or leave it out to select them.")
    return fit_card(source, entries, given, options, scaling, bad_rate)


def open_training(binnings: BinningSet, data: Any, stated: Roles, bad: Any, good: Any) -> Source:
    """The rows, read as those of the bins were unless the call says otherwise."""
    fitted = next(iter(document_of(binnings).entries.values())).bins.variable.target
    roles, present = stated, names_in(data)
    if roles.target is None:
        if fitted.name is None:
            raise WoeError("The bins' target has no name. Pass the name of its column as target=.")
        roles = roles._replace(target=fitted.name)
    for role, name, had in (
        ("weight", fitted.weight, fitted.weighted),
        ("frequency", fitted.frequency, fitted.counted),
    ):
        if had and getattr(roles, role) is None:
            if name in present:
                roles = roles._replace(**{role: name})
            else:
                warn(
                    f"The bins had a {role}, which this data lacks, so the model has none. Name "
                    f"its column with {role}=."
                )
    options = fitted if bad is None and good is None else target_options(bad, good, fitted.clip)
    return open_source(data, roles, options)
