"""What a column's name hints at. Data alone cannot show when a value became known."""

from __future__ import annotations

import re

_KEY = re.compile(r"(?i:(^|[\W_])(id|key|no|nr|number)$)|[a-z]I[Dd]$|^Unnamed: ")
_AFTERMATH = re.compile(r"\b(recover(y|ies|ed)|settlement|hardship|(write|written) ?off)\b")
_PAYMENT = re.compile(r"\b(pay|paid|pa?yme?nts?|repayments?|rec|received|repaid)\b")
_RUNNING = re.compile(r"\b(total|last|next|latest|final|cumulative)\b")
_LOAN_EVENT = re.compile(
    r"\b(issued?|open(ed)?|orig\w*|fund\w*|book\w*|disburs\w*|app\w*|vintage|clos\w*|matur\w*"
    r"|last|next|default\w*)\b|^date$"
)


def names_a_key(name: str) -> bool:
    return bool(_KEY.search(name))


def names_a_later_event(name: str) -> bool:
    """Such as recoveries, or the total or last payment."""
    words = _words(name)
    return bool(_AFTERMATH.search(words) or (_PAYMENT.search(words) and _RUNNING.search(words)))


def names_a_loan_date(name: str) -> bool:
    """Of a date: whether it says when the loan was made or paid."""
    return bool(_LOAN_EVENT.search(_words(name)) or _PAYMENT.search(_words(name)))


def _words(name: str) -> str:
    return " ".join(re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", name)).lower()
