"""An external algorithm for npp, with the package: random swaps that do no harm."""

import random
from collections.abc import Iterator

import npp


def solve(request: npp.Request) -> Iterator[list[int]]:
    numbers, draw = request.numbers, random.Random(request.seed)
    parts = [item % request.parts for item in range(len(numbers))]
    sums = [sum(numbers[part :: request.parts]) for part in range(request.parts)]
    while True:
        yield parts
        a, b = draw.choices(range(len(numbers)), k=2)
        moved = numbers[a] - numbers[b]
        if 0 < moved <= sums[parts[a]] - sums[parts[b]]:
            sums[parts[a]] -= moved
            sums[parts[b]] += moved
            parts[a], parts[b] = parts[b], parts[a]


npp.serve(solve)
