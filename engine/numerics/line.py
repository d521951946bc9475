"""What lies ahead of jobs that wait in order of arrival, while the rates change around them.

The job in place k moves up at the rate `serving` + (k − 1)·`giving_up`, and gives up at the rate
`giving_up`. Those behind it do not matter. The last `Line` of a list never ends.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from .arrays import Floats
from .uniformisation import Moves, last_jump, looking_ahead, poisson

_FORGOTTEN = 32  # e⁻³² of the jobs still wait after this many patiences


@dataclass(frozen=True)
class Line:
    duration: float
    serving: float  # the rate at which all the servers together finish
    giving_up: float  # infinite where nobody waits
    servers: int  # more than before take as many jobs off the line at once

    def clears_in(self, places: int) -> float:
        """A time after which none of this many jobs still waits."""
        return min(last_jump(places) / self.serving, _FORGOTTEN / (self.giving_up or 1e-300))


def owed(lines: Sequence[Line], ends: Sequence[Floats], places: int) -> list[Floats]:
    """For each line that has `ends`: what 0, 1, ..., `places` waiting jobs have yet to wait, and to lose.

    The axes are the moment (the line's start, then each of its `ends`), wait or loss, and the count.
    """
    place = np.arange(1, places + 1)
    found, later = [], None
    for index, line in reversed(list(enumerate(lines))):
        moments = ends[index] if index < len(ends) else np.array([line.duration])
        if line.giving_up == math.inf:
            values = np.tile([[0.0], [1.0]], (len(moments) + 1, 1, places))
        else:
            leaving = line.serving + place * line.giving_up
            settled = np.outer([1, line.giving_up], place / leaving)
            values = np.tile(settled, (len(moments) + 1, 1, 1))
            if later is not None:
                values[-1] = _promoted(later, lines[index + 1].servers - line.servers, 0)
                # Jobs that wait long before the end never see it.
                near = int(np.searchsorted(np.append(0, moments), line.duration - line.clears_in(places)))
                if near < len(moments):
                    moves = Moves(place[:-1], place[:-1] - 1, leaving[:-1], leaving)
                    since = moments[near:] - (moments[near - 1] if near else 0)
                    values[near:] = looking_ahead(moves, settled, values[-1], since)
        later = values[0]
        found.append(np.concatenate([np.zeros((len(values), 2, 1)), np.cumsum(values, axis=2)], axis=2))
    return found[::-1][: len(ends)]


def served_within(lines: Sequence[Line], arrivals: Floats, within: float, places: int) -> Floats:
    """The chance, by queue position, that a job is served in time. `arrivals` are times in the first line."""
    starts = np.cumsum([0.0, *(line.duration for line in lines[:-1])])
    last = np.searchsorted(starts, arrivals + within, side="right") - 1
    chances = np.zeros((len(arrivals), places))
    for index in range(last.max(), -1, -1):
        line, begun = lines[index], np.maximum(arrivals, starts[index])
        chances[last == index] = served_by(line, (arrivals + within - begun)[last == index], places)
        if (passing := last > index).any():
            later = _promoted(chances[passing], lines[index + 1].servers - line.servers, 1)
            chances[passing] = _earlier(line, later, starts[index + 1] - begun[passing])
    return chances


def served_by(line: Line, times: Floats, places: int) -> Floats:
    """The same within one line: the departures ahead of a job that stays are negative binomial."""
    if line.giving_up == math.inf:
        return np.zeros((len(times), places))
    ahead = np.arange(places)
    rates = line.serving + (ahead + 1) * line.giving_up
    spans = np.log(np.maximum(times * scipy.special.exprel(-line.giving_up * times), 1e-300))
    ways = np.append(0, np.cumsum(np.log(rates[:-1] / ahead[1:])))
    logs = ways + np.outer(spans, ahead) - (rates[0] * times)[:, None]
    too_few = np.cumsum(np.exp(np.maximum(logs, -230)), axis=1)
    return line.serving / rates * np.maximum(1 - too_few, 0)


def _earlier(line: Line, chances: Floats, times: Floats) -> Floats:
    """Each row of chances by place, seen from its own time before. It is uniformisation, by Horner's rule."""
    if line.giving_up == math.inf:
        return np.zeros_like(chances)
    leaving = line.serving + np.arange(1, chances.shape[1] + 1) * line.giving_up
    rate = leaving[-1]
    jumps = rate * np.minimum(times, line.clears_in(len(leaving)))
    weights = poisson(jumps, np.arange(last_jump(jumps.max()) + 1.0)).T
    if not line.giving_up:  # every jump is a move up, so the sum is a convolution
        padded = np.hstack([np.ones((len(times), len(weights) - 1)), chances])
        return np.einsum("rpj,jr->rp", sliding_window_view(padded, len(weights), axis=1), weights[::-1])
    staying, rising = (1 - leaving / rate)[:, None], ((leaving - line.giving_up) / rate)[:, None]
    ending = np.vstack([np.ones(len(times)), chances.T])  # place 0 is in service
    total = np.zeros_like(ending)
    for weight in weights[::-1]:
        total[1:] = rising * total[:-1] + staying * total[1:]
        total += weight * ending
    return total[1:].T


def _promoted(values: Floats, added: int, served: float) -> Floats:
    """Values by place just before servers are added, from those just after."""
    places = values.shape[-1]
    taken = min(max(added, 0), places)
    return np.concatenate([np.full((len(values), taken), served), values[:, : places - taken]], axis=1)
