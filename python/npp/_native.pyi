from typing import Any

from npp._weights import Source

__all__ = ["__version__", "main", "partition"]
__version__: str

def partition(
    source: Source,
    goal: tuple[int, str, bool],
    algorithm: str,
    limits: tuple[float | None, int | None, float | None],
    seed: int,
    threads: int | None,
) -> tuple[list[int], list[Any], Any, Any, bool]: ...
def main(module: str, arguments: list[str]) -> int: ...
