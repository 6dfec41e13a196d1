"""Suspects: variables that may hold the outcome, though their data does not prove it.

Data cannot tell every leak from a strong predictor. So one sign alone gives only a warning, and
selection leaves a variable out on two: any two of great strength, a telling name, and a tie to a
proven leak in the same table. Someone who knows better can vouch for it.
"""

from __future__ import annotations

import re

from ..core.bins import Bins
from ..core.findings import Change, Finding
from ..core.variable import Variable
from ..storage.document import Entry

#: An IV above this is great strength, if it is not mostly overfitting.
SUSPECT_IV = 2.0
#: A variable of great strength is tied to a leak if their WOE correlate this much.
TIED = 0.4
#: The actions in a variable's history by which someone vouches for it, and takes that back.
VOUCH, WITHDRAW = "vouch", "withdraw the vouching"
#: The detail of a finding that has only one sign, which says what the sign is.
_STRONG, _NAMED = ("strength",), ("name",)
_WARNED = "Make sure that it was known when the loan was made. A card warns until you vouch for it."
LEFT_OUT = "Selection leaves it out. If it was known when the loan was made, vouch for it."

_AFTERMATH = re.compile(r"\b(recover(y|ies|ed)|settlement|hardship|(write|written) ?off)\b")
_PAYMENT = re.compile(r"\b(pay|paid|pa?yme?nts?|repayments?|rec|received|repaid)\b")
_RUNNING = re.compile(r"\b(total|last|next|latest|final|cumulative)\b")
_UPDATED = re.compile(r"\b(last|latest|final)\b")
#: A credit bureau counts back from the application: "months since", "last 12M", "public record".
_LOOKING_BACK = re.compile(
    r"\b(since|prev\w*|prior|past|pub\w* rec|\d+ (m|d|y|mo|mths?|months?|days?|yrs?|years?))\b"
    r"|\blast (\d|month|year|quarter|week)"
)
_LOAN_EVENT = re.compile(
    r"\b(issued?|open(ed)?|orig\w*|fund\w*|book\w*|disburs\w*|app\w*|vintage|clos\w*|matur\w*"
    r"|last|next|default\w*)\b|^date$"
)


def find_suspect(bins: Bins, held_out_iv: float) -> Finding | None:
    """From the signs that a variable shows alone."""
    name = bins.variable.title
    if bins.table.iv > SUSPECT_IV and held_out_iv > SUSPECT_IV / 2:
        reason = f"Its IV is above {SUSPECT_IV:g} and holds in cross-validation"
        if names_a_later_event(name) or _UPDATED.search(_forward_words(name)):
            reason += ", and its name suggests something that is recorded after a loan is made."
            return Finding("suspect", reason, LEFT_OUT)
        reason += ". That is rare for a variable that was known before the outcome."
        return Finding("suspect", reason, _WARNED, _STRONG)
    if names_a_later_event(name) and not is_loan_date(bins.variable):
        reason = "Its name suggests something that happens after a loan is made."
        return Finding("suspect", reason, _WARNED, _NAMED)
    return None


def with_tie(finding: Finding, leak: str, r: float) -> Finding:
    """A finding in a table that has a proven leak, to which its WOE has this correlation."""
    if finding.kind != "suspect":
        return finding
    if finding.detail in (_STRONG, _NAMED) and abs(r) >= TIED:
        tie = f"It is also correlated with {leak}, a likely leak (r = {r:.2f} between their WOE)."
    elif finding.detail == _NAMED:
        tie = f"The table does hold such data: {leak} is a likely leak."
    else:
        return finding
    return Finding("suspect", f"{finding.reason} {tie}", LEFT_OUT)


def may_leak(entry: Entry) -> bool:
    """Whether there is any sign that it holds the outcome, and nobody has vouched for it."""
    return bool(_signs(entry)) and not vouching(entry)


def is_held_back(entry: Entry) -> bool:
    """Whether the signs are enough for selection to leave it out."""
    return may_leak(entry) and any(f.detail not in (_STRONG, _NAMED) for f in _signs(entry))


def worth_vouching(entry: Entry) -> bool:
    """Whether it is held back only for fear that it was not known when the loan was made."""
    return is_held_back(entry) and not is_loan_date(entry.bins.variable)


def vouching(entry: Entry) -> Change | None:
    """The act by which someone vouched for it, if that still stands."""
    acts = [change for change in entry.history if change.action in (VOUCH, WITHDRAW)]
    return acts[-1] if acts and acts[-1].action == VOUCH else None


def _signs(entry: Entry) -> list[Finding]:
    """They need not be the verdict, since a loan's date may be noise too."""
    return [finding for finding in entry.found.findings if finding.kind in ("leak", "suspect")]


def names_a_later_event(name: str) -> bool:
    """Such as recoveries, or the total or last payment."""
    words = _forward_words(name)
    return bool(_AFTERMATH.search(words) or (_PAYMENT.search(words) and _RUNNING.search(words)))


def is_loan_date(variable: Variable) -> bool:
    """Whether it is a date whose name says when the loan was made or paid."""
    words = _words(variable.title)
    return variable.reading == "date" and bool(_LOAN_EVENT.search(words) or _PAYMENT.search(words))


def _forward_words(name: str) -> str:
    """The words of a name, unless they look back from the application."""
    return "" if _LOOKING_BACK.search(words := _words(name)) else words


def _words(name: str) -> str:
    return " ".join(re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", name)).lower()
