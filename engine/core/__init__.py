"""What every part of the engine is written in: inputs, metrics, results, refusals and words."""

from .budget import QUICK_SECONDS, if_quick, spend
from .errors import (
    Busy,
    Failed,
    Infeasible,
    Invalid,
    NotFound,
    TooLarge,
    Unreachable,
    Unstable,
    WaitfrontError,
    refusal_from_dict,
)
from .fields import Help, Labels, Slider, Spec, Symbol, input_setting, specs, to_text
from .metrics import DECLARED, Metric, Population, by_name
from .params import MOST_JOBS, NonNegative, OptionalShare, Other, Params, Positive, RunParams, Share
from .results import (
    Estimate,
    Kind,
    Outcome,
    Question,
    Result,
    Table,
    columns,
    make_frame,
    make_result,
    make_table,
    result_from_dict,
    rows,
)
from .surges import OVERTIME, Changes, Surges, fewer, fewer_servers, speed_kept
from .targets import End, Target, are_met
from .words import (
    PAPERS,
    SECONDS_IN,
    TIME_UNITS,
    Vocabulary,
    capital,
    counted,
    current_vocabulary,
    duration,
    filled,
    in_brackets,
    in_full,
    input_name,
    input_names,
    lower,
    money,
    number,
    off_by,
    percent,
    rounded,
    rounded_down,
    say,
    significant,
    slots,
    using,
    using_vocabulary,
)
