"""`waitfront publish ADDRESS --slider NAME --output FILE`"""

import argparse
from pathlib import Path

from ..core import Invalid
from ..core.progress import progress
from .flags import AddParser, listed_values
from .output import require_writable, write_text
from .printing import print_report
from .worker import add_data_dir, use_data_dir


def add_to(add_parser: AddParser) -> None:
    parser = add_parser("publish", help="make one HTML file whose sliders work with no server")
    parser.add_argument(
        "address", help="a page's link, whole or from its path on; /l/30 for a lesson; /lessons for all"
    )
    parser.add_argument(
        "--slider",
        action="append",
        default=[],
        metavar="NAME",
        help="up to three (default: the main decision and the traffic); NAME=FROM:TO:STEP sets its values",
    )
    parser.add_argument(
        "--output", type=Path, metavar="FILE", help="default: named after the page or the lesson"
    )
    parser.add_argument("--server", default="", metavar="URL", help="the live site that the file links to")
    parser.add_argument(
        "--seconds", type=float, help="how long to work before the sliders are thinned (default 18)"
    )
    add_data_dir(parser)


def run(options: argparse.Namespace) -> None:
    if options.seconds is not None and not options.seconds > 0:
        raise Invalid(f"--seconds must be above 0; got {options.seconds}.", ["seconds"])
    require_writable(options.output, "output")
    use_data_dir(options)

    from waitfront.dashboard.features.publish.contents import PublishRequest  # these load Dash
    from waitfront.dashboard.features.publish.document import iframe_for
    from waitfront.dashboard.publishing import publish

    named = (text.partition("=") for text in options.slider)
    sliders = {
        name.replace("-", "_"): listed_values(name, values) if values else [] for name, _, values in named
    }
    given = {name: value for name, value in vars(options).items() if value is not None}
    asked = PublishRequest(**given, sliders=sliders)
    with progress("Publishing") as report:
        published = publish(asked, report)
    path = options.output or Path(published.name)
    write_text(path, published.html, "output")
    wrote = f"Wrote {path} ({len(published.html.encode()) / 1e6:.1f} MB)."
    print_report([wrote, *published.notes, f"To show it inside another page:\n{iframe_for(path.name)}"], [])
