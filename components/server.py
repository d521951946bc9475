"""Put the pages and the JSON routes together as one application."""

import gc
import mimetypes
from pathlib import Path
from urllib.parse import quote

from dash import Dash, Input, Output, dcc, html
from flask import Flask, Response, request

from waitfront import assets
from waitfront.jobs.queue import JobQueue
from waitfront.jobs.store import open_store

from . import api
from .compression import compressed
from .features.classroom import lecture
from .features.classroom import routes as classroom
from .features.publish import routes as publish
from .features.review import routes as review
from .features.traffic import routes as traffic
from .frame import drawing, layout, link
from .frame.drawing import view_of
from .frame.examples import query_of
from .frame.page import Setting
from .guard import refuse_other_sites
from .site import PAGES, REVIEWS
from .turns import OneDrawAtATime

_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="ICON">{%css%}
<link rel="stylesheet" href="/assets/main.css"><script src="/assets/frame/first_paint.js"></script>
<script type="module" src="/assets/main.mjs"></script></head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer></body>
</html>"""
_LARGEST_BODY = 1_000_000
# Windows' registry may call these text/plain, which a browser then refuses to run.
_TYPES = {".js": "text/javascript", ".mjs": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def create_app() -> Dash:
    """The dashboard. Its jobs wait in Redis or WAITFRONT_DATA_DIR for a `waitfront worker`."""
    for ending, kind in _TYPES.items():
        mimetypes.add_type(kind, ending)
    server = Flask(__name__, static_folder=None)
    server.config["MAX_CONTENT_LENGTH"] = _LARGEST_BODY
    server.wsgi_app = OneDrawAtATime(server.wsgi_app)  # type: ignore[method-assign]
    queue = JobQueue(open_store())
    server.before_request(refuse_other_sites)
    server.after_request(compressed)
    server.register_blueprint(api.routes(queue))
    server.register_blueprint(drawing.routes(PAGES, queue))
    server.register_blueprint(traffic.routes(queue))
    lessons = lecture.reader(PAGES, queue, queue.store.folder / "lessons")
    server.register_blueprint(classroom.routes(lessons, queue.store.folder / "shared"))
    server.register_blueprint(review.routes(PAGES, REVIEWS, queue))
    server.register_blueprint(publish.blueprint)
    server.after_request(_add_headers)
    folder = Path(assets.__file__).parent
    icon = (folder / "icon.svg").read_bytes()  # inline, or it is fetched at every change of the address
    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]
        title="Waitfront",
        update_title="",
        index_string=_INDEX.replace("ICON", f"data:image/svg+xml,{quote(icon)}"),
        assets_folder=str(folder),
        include_assets_files=False,  # main.mjs and main.css import the rest
        meta_tags=[{"name": "viewport", "content": "width=device-width, initial-scale=1"}],
        enable_mcp=False,
    )
    app.layout = html.Div([dcc.Location(id="address"), html.Div(id="page")])

    @app.callback(Output("page", "children"), Input("address", "pathname"))
    def show_page(path: str) -> html.Div:
        return layout.site(PAGES, path)

    return app


def _add_headers(response: Response) -> Response:
    response.headers["X-Content-Type-Options"] = "nosniff"
    if request.path.startswith("/assets/"):
        # An import's address carries no version, so a browser must ask whether its copy is current.
        response.cache_control.no_cache = True
    return response


def ready_server() -> Flask:
    """Create the server, and draw each page once so that no visitor waits for imports or validators."""
    server, queue = create_app().server, JobQueue(open_store())
    for page in PAGES:
        linked = link.read(page.inputs, query_of(page.examples[0]))
        view_of(page, page.panels[0], Setting(linked.inputs, queue, options=linked.options))
    gc.freeze()  # all this lives as long as the process, and a collection that walks it stalls every slider
    return server
