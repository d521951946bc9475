"""What every part of the engine is written in: inputs, metrics, results, refusals and words."""

from .errors import Busy, Infeasible, Invalid, NotFound, TooLarge, Unstable, WaitfrontError
from .fields import Help, Labels, Slider, Spec, Symbol, input_setting, specs, to_text
from .metrics import DECLARED, Metric, Population, by_name
from .params import MOST_JOBS, NonNegative, OptionalShare, Other, Params, Positive, RunParams, Share
from .results import Estimate, Kind, Outcome, Result, Table, columns, make_result, rows
from .surges import OVERTIME, Changes, Surges, fewer, fewer_servers, speed_kept
from .targets import End, Target, are_met
