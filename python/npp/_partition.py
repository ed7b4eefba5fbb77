"""The one call."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, cast, overload

from npp import _native
from npp import _options as check
from npp._classes import Classes, without_weights
from npp._groups import as_texts
from npp._parts import Parts
from npp._result import Column, Key, Partition
from npp._source import Source

Objective = Literal["spread", "makespan", "max-min"]
Scale = Literal["none", "relative"]


class _Default(str):
    """A cap changes the default objective, and refuses a "spread" that was asked for."""


_USUAL = cast(Objective, _Default("spread"))


@overload
def partition(  # type: ignore[overload-overlap]
    weights: Mapping[Key, Any],
    parts: int | None = ...,
    objective: Objective = ...,
    equal_count: bool = ...,
    algorithm: str = ...,
    time: float | timedelta | None = ...,
    budget: float | None = ...,
    gap: float | None = ...,
    seed: int = ...,
    threads: int | None = ...,
    *,
    groups: Iterable[Any] | None = ...,
    certificate: bool = ...,
    scale: Scale | None = ...,
    shares: Iterable[Any] | None = ...,
    pins: Iterable[Any] | None = ...,
    part_names: Iterable[str] | None = ...,
    cap: float | Decimal | None = ...,
    stratify: Iterable[Any] | None = ...,
    count_rows: bool = ...,
    means: bool = ...,
) -> Partition[Key, Any]: ...
@overload
def partition(
    weights: Iterable[Any] | None,
    parts: int | None = ...,
    objective: Objective = ...,
    equal_count: bool = ...,
    algorithm: str = ...,
    time: float | timedelta | None = ...,
    budget: float | None = ...,
    gap: float | None = ...,
    seed: int = ...,
    threads: int | None = ...,
    *,
    groups: Iterable[Any] | None = ...,
    certificate: bool = ...,
    scale: Scale | None = ...,
    shares: Iterable[Any] | None = ...,
    pins: Iterable[Any] | None = ...,
    part_names: Iterable[str] | None = ...,
    cap: float | Decimal | None = ...,
    stratify: Iterable[Any] | None = ...,
    count_rows: bool = ...,
    means: bool = ...,
) -> Partition[int, Any]: ...
def partition(
    weights: Iterable[Any] | None,
    parts: int | None = None,
    objective: Objective = _USUAL,
    equal_count: bool = False,
    algorithm: str = "auto",
    time: float | timedelta | None = None,
    budget: float | None = None,
    gap: float | None = None,
    seed: int = 1,
    threads: int | None = None,
    *,
    groups: Iterable[Any] | None = None,
    certificate: bool = False,
    scale: Scale | None = None,
    shares: Iterable[Any] | None = None,
    pins: Iterable[Any] | None = None,
    part_names: Iterable[str] | None = None,
    cap: float | Decimal | None = None,
    stratify: Iterable[Any] | None = None,
    count_rows: bool = False,
    means: bool = False,
) -> Partition[Any, Any]:
    """Splits the weights into parts whose sums are as equal as possible.

    It stops at a proof or at a limit. With neither `time` nor `budget`, it spends a
    fixed budget of a second or two at most. Without `time`, the same weights and options
    give the same result on every machine, with any number of threads.

    Args:
        weights: A sequence, a mapping, a NumPy array or a pandas Series, of `int`,
            `float` or `Decimal`, none of them negative. A float counts as its shortest
            decimal, so 0.1 and 0.2 add up to exactly 0.3. For a Series, the result's
            `labels` has the index, and its `parts` has positions. Where all keys or
            labels are `str`, the split does not depend on their order. To balance
            several weights at once, give a row for each item: a 2-D array, a DataFrame
            of pandas or polars, or a sequence or mapping of rows. With `stratify`, or
            with `groups` and `count_rows`, it may be `None`.
        parts: How many parts, up to a million. Some may stay empty. By default 2, or
            as `shares`, `part_names` or `cap` has it.
        objective: "spread" lowers the largest sum less the smallest, "makespan" lowers
            the largest, and "max-min" raises the smallest. By default it is "spread",
            but "makespan" with a `cap`.
        equal_count: Whether the parts' sizes may differ by one at most.
        algorithm: Any that `npp list` shows, with optional parameters after a colon.
        time: The most seconds; with `math.inf`, "auto" goes on until it has a proof.
        budget: The most evaluations, such as 2e8.
        gap: Also stop once value and bound differ by at most this many times the mean
            part's sum.
        seed: Another gives another split, where one is found that is as good.
        threads: By default, as many as there are cores.
        groups: A label for each weight. Weights with equal labels stay in one part, and
            one with `None`, NaN or blank text is free. For a mapping or a pandas
            Series, it may also map some of their keys to labels.
        certificate: Whether the result gets a `certificate`, for `verify`. It does not
            go with `groups`, `stratify`, `count_rows` or `means`.
        scale: How columns are compared, of which the worst gives the value: "none"
            takes sums as they are, and "relative" divides each by its column's mean
            part's sum. By default it is "relative" for several columns.
        shares: A positive number for each part, in any scale: target sizes, or
            machines' speeds. The objective is then taken of each sum over its share,
            where the least share counts as 1. A mapping's keys also name the parts.
        pins: For each weight, the number or the name of the part that it must be in.
            It takes the same forms as `groups`, and the same blanks for free weights.
        part_names: A name for each part, for `pins` to use.
        cap: Asks for the fewest parts whose sums are at most this, and among those for
            the least makespan. It takes one column, and no option that says what the
            parts are.
        stratify: A class for each item, in the forms and with the blanks of `groups`.
            It adds a column for each class, which counts its items. For several kinds
            of class, give a DataFrame or a 2-D array.
        count_rows: Whether to add a last column that counts all the items.
        means: Whether to balance the parts' means in place of their sums. The counts
            are then equal, or in proportion to `shares`; weights may be negative; and
            the scale "relative" is that of each column's standard deviation.

    Raises:
        ValueError: A weight or an option is out of range. The message names it.
        TypeError: A weight or an option has the wrong type.

    >>> partition([34, 67, 25, 51, 13])
    Partition(parts=[[0, 3, 4], [1, 2]], sums=[98, 92], value=6, bound=6, optimal=True)
    """
    goal = (
        None if parts is None else check.whole("parts", parts, 1, check.MOST_PARTS),
        None if objective is _USUAL else check.text("objective", objective),
        check.truth("equal_count", equal_count),
        None if scale is None else check.text("scale", scale),
    )
    limits = (
        None if time is None else check.seconds("time", time),
        None if budget is None else check.evaluations(budget),
        None if gap is None else check.real("gap", gap, "a number"),
    )
    algorithm = check.text("algorithm", algorithm)
    seed = check.whole("seed", seed, 0, check.MOST_IN_A_WORD)
    if threads is not None:
        threads = check.whole("threads", threads, 1, check.MOST_THREADS)
    certificate = check.truth("certificate", certificate)
    source = without_weights(stratify, groups) if weights is None else Source(weights)
    if source.keys is not None:
        source.warn_if_transposed()
    grouped = None if groups is None else as_texts("groups", groups, source)[0]
    of_parts = classes = None
    if not (shares is None and pins is None and part_names is None and cap is None):
        of_parts = Parts(source, shares, pins, part_names, cap)
    is_plain = stratify is None and count_rows is False and means is False
    if weights is None or not is_plain:
        flags = check.truth("count_rows", count_rows), check.truth("means", means)
        classes = Classes(source, stratify, *flags)
        if classes.counts_any() and source.headings is None:
            source.headings = [getattr(weights, "name", None) or 0]
    method = (algorithm, seed, certificate)
    items = (source.columns, source.headings is not None, classes)
    fields, details, text, parts_bound = _native.partition(
        items, (source.names, grouped), (*goal, of_parts), method, limits, threads
    )
    proof = json.loads(text) if text else None
    if details is None and of_parts is None:
        return Partition(*fields, source.keys, source.index, proof)
    assignment, sums, value, bound, optimal = fields
    further = {} if details is None else _levels(source, classes, *details)
    if of_parts is not None:
        further |= {"part_names": of_parts.names, "shares": of_parts.given_shares}
    return Partition(
        assignment,
        further.pop("sums", sums),
        value,
        bound,
        optimal,
        source.keys,
        source.index,
        proof,
        cap=cap,
        parts_bound=parts_bound,
        **further,
    )


def _levels(
    source: Source,
    classes: Classes | None,
    exact_value: tuple[int, int],
    in_columns: list[tuple[Any, ...]],
) -> dict[str, Any]:
    """The fields of a result that rows, shares, means or a relative scale add or change."""
    sums, _, _, targets, means, texts = zip(*in_columns)
    fields: dict[str, Any] = {"exact_value": Fraction(*exact_value)}
    if source.headings is None:
        return fields | {"targets": targets[0], "means": means[0]}
    added = classes.names(texts[len(source.headings) :]) if classes else []
    named = zip(source.headings + added, in_columns, strict=True)
    fields["columns"] = [Column(name, *own[:3]) for name, own in named]
    for name, lists in (("sums", sums), ("targets", targets), ("means", means)):
        fields[name] = lists[0] and [list(part) for part in zip(*lists)]
    return fields
