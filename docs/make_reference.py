"""Write docs/reference.md from the parameter classes: python docs/make_reference.py"""

from pathlib import Path

from waitfront import catalog
from waitfront.core.fields import Spec, specs, to_text
from waitfront.dashboard.site import PAGES

_HEAD = ["| input | default | allowed | meaning |", "|---|---|---|---|"]


def reference() -> str:
    lines = [
        "# Reference",
        "",
        "Every input and metric, generated from their declarations by `python docs/make_reference.py`.",
        "As a flag, `eager_load` is `--eager-load`. Each model's page states what size its methods refuse.",
    ]
    for page in PAGES:
        methods = catalog.MODELS[page.model].methods
        taken = {method: specs(way.params) for method, way in methods.items()}
        inputs = {name: spec for each in reversed(taken.values()) for name, spec in each.items()}
        groups: dict[str, list[Spec]] = {}
        for name in dict.fromkeys(name for each in taken.values() for name in each):
            takers = [f"`{method}`" for method in methods if name in taken[method]]
            title = "every method" if len(takers) == len(methods) else ", ".join(takers)
            groups.setdefault(title, []).append(inputs[name])
        groups[f"links to the page `{page.path}` only"] = [
            spec for name, spec in specs(page.inputs).items() if name not in inputs
        ]
        lines += ["", f"## `{page.model}`"]
        for title, group in groups.items():
            lines += ["", f"### For {title}", "", *_HEAD, *map(_row, group)] if group else []
        lines += ["", "### Metrics", "", "| metric | unit | meaning |", "|---|---|---|"]
        metrics = catalog.MODELS[page.model].metrics.values()
        lines += [f"| `{metric.name}` | {metric.unit} | {metric.label} |" for metric in metrics]
    return "\n".join(lines) + "\n"


def _row(spec: Spec) -> str:
    meaning = spec.title + (f" ({spec.symbol})" if spec.symbol else "") + f". {spec.description}"
    cells = (f"`{spec.name}`", to_text(spec.default), spec.allowed, meaning.strip())
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


if __name__ == "__main__":
    Path(__file__).with_name("reference.md").write_text(reference(), encoding="utf-8")
