"""Who falls ill, in 64 samples at once."""

import numpy as np

from lds.arrays import Counts, Nodes, Words, kernel
from lds.network.graph import Network
from lds.spread.bits import LANES, NONE, ONE
from lds.spread.samples import Block


@kernel
def spread(
    starts: Counts, heads: Nodes, live: Words, exposed: Words, open_: Words, queue: Nodes
) -> int:
    """Spread until nobody is both `exposed` and `open_`, and return the steps that this took.

    A node that falls ill stops being open in those lanes, and exposes its contacts. `queue` is
    working room, with a slot more than there are nodes.
    """
    size = len(open_)
    steps, recent, spreaders = 0, size, 0
    while True:
        # Rounds without branches or reads in the inner loop beat a work list several times over.
        if 4 * recent >= size:
            waiting = 0
            for node in range(size):
                queue[np.uint32(waiting)] = node
                waiting += (exposed[node] & open_[node]) != NONE
        else:
            # After a small round, as along a chain, looking at every node would be quadratic.
            last_round, waiting = queue[:spreaders].copy(), 0
            for tail in last_round:
                for head in heads[starts[tail] : starts[tail + 1]]:
                    queue[np.uint32(waiting)] = head
                    waiting += (exposed[head] & open_[head]) != NONE
        if not waiting:
            return steps + size
        recent, spreaders = 0, 0
        for turn in range(waiting):
            tail = np.uint32(queue[turn])
            lanes = exposed[tail] & open_[tail]
            open_[tail] ^= lanes
            if lanes:
                queue[spreaders] = tail
                spreaders += 1
                recent += starts[tail + 1] - starts[tail]
                # Unsigned indices skip numba's test for negative ones.
                for arc in range(np.uint64(starts[tail]), np.uint64(starts[tail + 1])):
                    exposed[np.uint32(heads[arc])] |= lanes & live[arc]
        steps += recent + waiting


@kernel
def _reach(
    starts: Counts, heads: Nodes, live: Words, cases: Nodes, lanes: np.uint64, protected: Words
) -> Words:
    open_ = ~protected
    exposed = np.zeros(len(open_), np.uint64)
    for case in cases:
        exposed[case] = lanes
    spread(starts, heads, live, exposed, open_, np.empty(len(open_) + 1, np.int32))
    return exposed & ~protected


def reach(network: Network, block: Block, cases: Nodes, protected: Words) -> Words:
    """For each node, the lanes in which it falls ill. No case may be protected."""
    return _reach(network.starts, network.heads, block.live, cases, block.lanes, protected)


@kernel
def ones_in_each_lane(words: Words) -> Counts:
    totals = np.zeros(LANES, np.int64)
    for word in words:
        for lane in range(LANES):
            totals[lane] += np.int64((word >> np.uint64(lane)) & ONE)
    return totals
