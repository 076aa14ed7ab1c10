"""Graphs on which a plain refinement is quadratic, as `.aut` files."""
import random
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


def silent_tree(size: int) -> Edges:
    """Each state hangs from one of the three before it, so the tree is deep. Each has its own exit."""
    choose = random.Random(1)
    for i in range(size - 1):
        yield from [(choose.randrange(max(0, i - 3), i), "tau", i)] if i else []
        yield i, f"exit({i})", size - 1


def silent_ladder(size: int) -> Edges:
    """Two silent chains with silent rungs from the one to the other. Each state has its own exit."""
    for i in range(size - 1):
        yield from ((i, "tau", below) for below in ((i + 1, i + 2) if i % 2 == 0 else (i + 2,)) if below < size - 1)
        yield i, f"exit({i})", size - 1


def silent_dag(size: int) -> Edges:
    """Random silent edges that lead forwards, and 20 actions that lead anywhere."""
    choose = random.Random(1)
    for i in range(size - 1):
        yield from ((i, "tau", min(size - 1, i + choose.randint(1, 50))) for _ in range(2))
        yield from ((i, f"act({choose.randrange(20)})", target) for target in (i + 1, choose.randrange(size)))


def with_exits_swapped(edges: Edges, one: int, two: int) -> Edges:
    other = {f"exit({one})": f"exit({two})", f"exit({two})": f"exit({one})"}
    return ((source, other.get(label, label), target) for source, label, target in edges)


# Their weak moves are quadratic in number.
SILENT_SHAPES: dict[str, Callable[[int], Edges]] = {
    "silent chain, each state with its own exit": own_exits,
    "silent chain whose exits lead back into it": detours,
    "silent tree": silent_tree,
    "silent ladder": silent_ladder,
    "silent acyclic graph": silent_dag,
}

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
