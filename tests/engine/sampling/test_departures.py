import heapq

import numpy as np

from waitfront.sampling.departures import FEW, add, remove_soonest, soonest


def test_jobs_leave_in_order_as_a_crowd_comes_and_goes():
    rng = np.random.default_rng(0)
    keys, payloads = np.zeros((2, 10 * FEW))
    present, is_heap, forms = [], False, []
    for crowd in (FEW, 3, FEW + 1, FEW - 1, 4 * FEW, 1, FEW, 0, 2 * FEW, 0):
        while len(present) != crowd:
            if not present or rng.random() < (0.7 if len(present) < crowd else 0.3):
                key = float(rng.integers(200))  # with ties
                is_heap = add(keys, payloads, len(present), is_heap, key, -key)
                heapq.heappush(present, key)
            else:
                place = soonest(len(present), is_heap)
                assert keys[place] == -payloads[place] == present[0]
                remove_soonest(keys, payloads, len(present), is_heap)
                heapq.heappop(present)
            forms.append(is_heap)
    assert np.count_nonzero(np.diff(forms)) >= 3
