"""How the moving queue lays out and words a mobile cell."""

from typing import Any

from waitfront.core import counted

from ...features.animation.scenes import DrawnPool, Lane, Scene, more_and_fewer


def scene(params: Any, inputs: Any) -> Scene:
    rates = {"handover_drop_probability": params.handover_rate, "setup_drop_probability": params.setup_rate}
    return Scene(
        "New calls and handovers take any free channel. If all are busy, a call waits until it gets one "
        "or is dropped. A caller whose handover is dropped may dial again, as a new call.",
        (Lane("New calls", "current"), Lane("Handovers", shape="square")),
        (DrawnPool(params.servers, f"<n> of {counted(params.servers, '{server}')} busy"),),
        {"setup": "A new call", "handover": "A handover"},
        tuple(name for name, rate in rates.items() if rate),
        {"patience": "dropped"},
        rivals=more_and_fewer(params.servers),
    )
