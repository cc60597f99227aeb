"""Room for one direction's labels, used again by each pricing. Pages never written take no memory."""

from functools import cached_property

import numpy as np

from mipmodels.routes.pricing.dominance import BLOCK, RIVAL, Fronts
from mipmodels.routes.pricing.labelling import Workspace
from mipmodels.routes.pricing.labels import COUNT, DEPOT, LABEL, Labels, Records, Rules, Sweep
from mipmodels.routes.pricing.waiting import TURN, WAITING, Agenda
from reliefcore.arrays import Floats


class LabelStore:
    def __init__(self, most: int, places: int) -> None:
        self._records = np.empty(most + 2, LABEL)
        self._words = np.empty(5 * (most + 2), np.int64)
        self._most, self._places = most, places

    def fresh(self, rules: Rules, sweep: Sweep) -> Labels:
        """No labels but the depot's. Labels with many words of bits are fewer, within the same memory."""
        places, words = rules.flip.shape
        room = min(len(self._records), max(2, len(self._words) // words))
        if room * words > len(self._words):
            self._words = np.empty(room * words, np.int64)
        bits = self._words[: room * words].reshape(room, words)
        first, latest = np.zeros((2, places), np.int32)
        labels = Labels(self._records[:room], bits, first, latest, np.zeros(3, np.int64))
        labels.records[: DEPOT + 1] = 0
        depot = labels.records[DEPOT]
        depot["key"], depot["until"] = sweep.first_key[0], np.inf
        depot["slope"], depot["clock"] = sweep.first_slope[0], sweep.first_clock[0]
        bits[DEPOT], first[0], labels.tally[COUNT] = 0, DEPOT, DEPOT + 1
        return labels

    def workspace(self, edges: Floats) -> Workspace:
        fronts, due, batch, waiting = self._tools
        fronts.size[:] = 0
        heads = np.zeros((len(edges), self._places), np.int32)
        agenda = Agenda(edges, due, batch, waiting, heads, np.zeros(3, np.int64))
        return Workspace(fronts, agenda, np.zeros((self._places, self._places), np.int32))

    @cached_property
    def _tools(self) -> tuple[Fronts, Records, Records, Records]:
        """Listing does without these."""
        most, places = self._most + self._places, self._places
        # Short rows keep the fronts on few pages, since clearing pages is much of a small solve.
        slots = BLOCK * min(2 * places, 1 + most // 2 // places // BLOCK)
        fronts = Fronts(
            rivals=np.zeros((places, slots), RIVAL),
            size=np.zeros(places, np.int32),
            sketches=np.zeros((places, 3, slots), np.float32),
            digests=np.zeros((places, slots), np.int32),
        )
        return fronts, np.empty(most, TURN), np.empty(most, TURN), np.empty(3 * most, WAITING)
