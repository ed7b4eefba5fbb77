"""Checks of the options, with messages that name them."""

import math
import operator
from decimal import Decimal
from numbers import Real
from typing import Any

MOST_PARTS = 1_000_000
MOST_THREADS = 1024
MOST_IN_A_WORD = 2**64 - 1


def whole(name: str, number: Any, least: int, most: int) -> int:
    if type(number) is not int:
        if isinstance(number, bool) or not hasattr(number, "__index__"):
            raise TypeError(f"{name} must be an int, not {number!r}")
        number = operator.index(number)
    if not least <= number <= most:
        raise ValueError(f"{name} must be from {least} to {most}, not {number}")
    return int(number)


def evaluations(budget: Any) -> int:
    """A budget is often written as 2e8."""
    if isinstance(budget, float):
        if not budget.is_integer():
            raise ValueError(f"budget must be a whole number, not {budget}")
        budget = int(budget)
    return whole("budget", budget, 1, MOST_IN_A_WORD)


def real(name: str, number: Any, meaning: str) -> float:
    if isinstance(number, bool) or not isinstance(number, Real | Decimal):
        raise TypeError(f"{name} must be {meaning}, not {number!r}")
    try:
        return float(number)
    except OverflowError:
        return -math.inf if number < 0 else math.inf


def seconds(name: str, time: Any) -> float:
    """Infinity is allowed."""
    total = time.total_seconds() if hasattr(time, "total_seconds") else time
    result = real(name, total, "a number of seconds or a timedelta")
    if not result > 0:
        raise ValueError(f"{name} must be more than zero seconds, not {time}")
    return result


def text(name: str, word: Any) -> str:
    if not isinstance(word, str):
        raise TypeError(f"{name} must be a str, not {word!r}")
    return word


def truth(name: str, flag: Any) -> bool:
    if flag not in (True, False):
        raise TypeError(f"{name} must be True or False, not {flag!r}")
    return bool(flag)
