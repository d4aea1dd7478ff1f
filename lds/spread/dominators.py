"""What one more vaccination would avert, for every node at once.

Vaccinating v spares exactly the nodes that every path from the cases reaches through v: its
subtree in the sample's dominator tree (Xie et al., ICDE 2023).
"""

import numpy as np

from lds.arrays import Counts, Flags, Nodes, Words, kernel
from lds.network.graph import Network
from lds.spread.reach import reach
from lds.spread.samples import Block, Samples
from lds.spread.transmissions import ROOT, trace
from lds.threads import thread_map


@kernel
def _common_ancestor(dominator: Nodes, a: int, b: int) -> int:
    """An ancestor is always the earlier entry, so the later of the two climbs."""
    while a != b and min(a, b) != ROOT:
        a, b = min(a, b), dominator[np.uint32(max(a, b))]
    return min(a, b)


@kernel
def _dominators(parent: Nodes, extra: Nodes) -> Nodes:
    """Lift each entry until it hangs from an ancestor of all its infectors. Uses up `extra`."""
    dominator, branch = parent.copy(), np.empty_like(parent)
    for entry in range(len(parent)):
        branch[entry] = entry if parent[entry] == ROOT else branch[np.uint32(parent[entry])]
    # Most extra arcs join two branches of the root, which settles their heads without climbing.
    unsettled = 0
    for arc in range(len(extra)):
        tail, head = np.uint32(extra[arc, 0]), np.uint32(extra[arc, 1])
        if branch[tail] == branch[head]:
            extra[unsettled, 0], extra[unsettled, 1] = tail, head
            unsettled += 1
        else:
            dominator[head] = ROOT
    changed = True
    while changed:
        changed, arcs, unsettled = False, unsettled, 0
        for arc in range(arcs):
            source, target = extra[arc, 0], extra[arc, 1]
            above = _common_ancestor(dominator, dominator[target], source)
            above = _common_ancestor(dominator, above, parent[target])
            changed |= above != dominator[target]
            dominator[target] = above
            extra[unsettled, 0], extra[unsettled, 1] = source, target
            unsettled += above != ROOT
    return dominator


@kernel
def _subtree_sums(node: Nodes, dominator: Nodes, size: int) -> Counts:
    gains, subtree = np.zeros(size + 1, np.int64), np.ones(len(node), np.int32)
    for entry in range(len(node) - 1, ROOT, -1):
        subtree[np.uint32(dominator[entry])] += subtree[entry]
        gains[np.uint32(node[entry])] += subtree[entry]
    return gains[:size]


def block_gains(network: Network, block: Block, cases: Nodes, ill: Words) -> tuple[Counts, int]:
    """Each node's gain, and the infections, summed over one block. `ill` comes from `reach`."""
    node, parent, extra = trace(network, block, cases, ill)
    infected = len(node) - 1 + block.count * len(cases)
    return _subtree_sums(node, _dominators(parent, extra), network.size), infected


def gains(samples: Samples, cases: Nodes, vaccinated: Flags) -> tuple[Counts, int]:
    """Each node's gain on top of a plan, and the infections under it, summed over the samples."""
    network = samples.network

    def of_block(block: Block) -> tuple[Counts, int]:
        ill = reach(network, block, cases, block.protected(vaccinated))
        return block_gains(network, block, cases, ill)

    parts = thread_map(of_block, samples.blocks, steps=samples.count * network.arcs)
    return sum((gain for gain, _ in parts[1:]), parts[0][0]), sum(total for _, total in parts)
