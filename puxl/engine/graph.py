"""Small graph algorithms, none recursive, since a feeder can be 10,000 buses deep."""

from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

N = TypeVar("N", bound=Hashable)


def groups(nodes: Iterable[N], links: Iterable[tuple[N, N]]) -> list[list[N]]:
    """The connected groups, with groups and members in the order of `nodes`."""
    leader = {node: node for node in nodes}

    def find(node: N) -> N:
        while leader[node] != node:
            leader[node] = leader[leader[node]]
            node = leader[node]
        return node

    for first, second in links:
        leader[find(first)] = find(second)
    found: dict[N, list[N]] = {}
    for node in leader:
        found.setdefault(find(node), []).append(node)
    return list(found.values())


def blocks(size: int, links: Sequence[tuple[int, int]], roots: Iterable[int]) -> list[tuple[int, list[int]]]:
    """The biconnected blocks that the roots reach, the furthest first: each one's node nearest the root, and its links.

    Current that flows from a node to the root passes through the blocks between them and through no other.
    A block of one link is a bridge.
    """
    around: list[list[tuple[int, int]]] = [[] for _ in range(size)]
    for index, (first, second) in enumerate(links):
        around[first].append((second, index))
        around[second].append((first, index))
    depth, low = [-1] * size, [0] * size
    found: list[tuple[int, list[int]]] = []
    for root in roots:
        if depth[root] >= 0:
            continue
        depth[root] = 0
        open_links: list[int] = []
        path = [(root, -1, 0, iter(around[root]))]
        while path:
            node, entry, start, onward = path[-1]
            for other, index in onward:
                if depth[other] < 0:
                    depth[other] = low[other] = depth[node] + 1
                    path.append((other, index, len(open_links), iter(around[other])))
                    open_links.append(index)
                    break
                if index != entry and depth[other] < depth[node]:
                    low[node] = min(low[node], depth[other])
                    open_links.append(index)
            else:
                path.pop()
                if path:
                    parent = path[-1][0]
                    low[parent] = min(low[parent], low[node])
                    if low[node] >= depth[parent]:
                        found.append((parent, open_links[start:]))
                        del open_links[start:]
    return found
