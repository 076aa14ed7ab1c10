"""Graphs on which a plain refinement is quadratic, as `.aut` files."""
from collections.abc import Callable, Iterator
from pathlib import Path

Edges = Iterator[tuple[int, str, int]]


def chain(size: int) -> Edges:
    return ((i, "a", i + 1) for i in range(size - 1))


def full_tree(size: int) -> Edges:
    return (((i - 1) // 2, "ab"[i % 2], i) for i in range(1, size))


def deep_tree(size: int) -> Edges:
    """Each inner node has one leaf, so the depth is half the size."""
    return (((i - 1) // 2 * 2, "a", i) for i in range(1, size))


def own_exits(size: int) -> Edges:
    for i in range(size - 1):
        yield from ((i, "tau", i + 1), (i, f"exit({i})", size - 1))


def detours(size: int) -> Edges:
    """`(tau + a . b)` over and over, which comes apart from its end, one state at a time."""
    for i in range(0, size - 2, 2):
        yield from ((i, "tau", i + 2), (i, "a", i + 1), (i + 1, "b", i + 2))


def hub(size: int) -> Edges:
    """The start has an edge to each state of a chain, so every split of the chain concerns it."""
    yield from ((0, "a", i) for i in range(1, size // 2 + 1))
    yield from ((i, "a", i + 1) for i in range(1, size // 2))


SHAPES: dict[str, Callable[[int], Edges]] = {
    "chain": chain,
    "full binary tree": full_tree,
    "deep binary tree": deep_tree,
    "silent chain, each state with its own exit": own_exits,
    "silent chain whose exits lead back into it": detours,
    "one state with an edge to each state of a chain": hub,
}


def write_aut(edges: Edges, path: Path) -> int:
    """Returns the number of states. The header is filled in last, so that the edges are never held."""
    transitions = greatest = 0
    with path.open("w") as file:
        file.write(" " * 60 + "\n")
        for source, label, target in edges:
            file.write(f'({source},"{label}",{target})\n')
            transitions, greatest = transitions + 1, max(greatest, source, target)
        file.seek(0)
        file.write(f"des (0,{transitions},{greatest + 1})")
    return greatest + 1
