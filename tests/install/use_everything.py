"""Touch each dependency as the product does. It runs in an environment with no test tools."""

import os
import sys
from pathlib import Path

import waitfront
from waitfront import samples
from waitfront.cli.main import main
from waitfront.dashboard.features.traffic.opened import job_queue, uploads
from waitfront.dashboard.frame.drawing import view_of
from waitfront.dashboard.frame.page import Setting
from waitfront.dashboard.server import create_app
from waitfront.dashboard.site import PAGES
from waitfront.figures import charts
from waitfront.figures.svg import as_svg
from waitfront.jobs.files import read

os.environ["WAITFRONT_DATA_DIR"] = sys.argv[1]
client = create_app().server.test_client()
assert {client.get(path).status_code for path in ("/", "/_dash-layout", "/api/v1/openapi.json")} == {200}
for page in PAGES:
    assert view_of(page, page.panels[0], Setting(page.inputs(), job_queue())).charts
log = Path(samples.__file__).with_name("jobs.csv").read_bytes()
upload = client.post("/uploads", data=log, headers={"X-File-Name": "jobs.csv"}).json["id"]
assert read(job_queue(), uploads(), [upload], "log", {})[1].load()
assert waitfront.plot(waitfront.erlang.simulate(jobs=1000)).data
assert main(["publish", "/erlang", "--slider", "servers=54", "--output", f"{sys.argv[1]}/page.html"]) == 0
assert as_svg(charts.figure([], charts.axis("x"), charts.axis("y")), 400, 300)
