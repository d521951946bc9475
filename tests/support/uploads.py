"""Uploading a file as a page does, and waiting for the panel that reads it."""

import json
import time

from support.panels import draw


def send(client, content, name="file.csv"):
    return client.post("/uploads", data=content, headers={"X-File-Name": name})


def uploaded(client, content, kind="log", **options):
    return {kind: send(client, content).json["id"], f"{kind}_options": json.dumps(options)}


def settled(page, panel, kept, action=None, **inputs):
    view, deadline = draw(page, panel, kept=kept, action=action, **inputs), time.monotonic() + 150
    while view.poll and time.monotonic() < deadline:
        time.sleep(0.1)
        view = draw(page, panel, kept=kept, **inputs)
    return view
