"""Making a published file, and reading one with no browser."""

import base64
import gzip
import json
import re

from waitfront.cli.main import main

OWN_LESSON = """
version = 1
title = "Mine </script><b>"
minutes = 1
page = "/erlang"

[[steps]]
say = "Is </script> enough?"
choices = [{ text = "Yes", right_if = "exact().service_level > 0.8" }, { text = "No", right_if = "false" }]

[[steps]]
say = "With one more, {{ exact().service_level | percent }} are answered in time."
set = { servers = 56 }
ghost = true
marks = [{ text = "Here", x = "servers", y = "exact().service_level" }]
"""


def publish(folder, address, *flags):
    """The path of the file. `folder` is also the data folder, where a teacher's lessons are."""
    path = folder / "published.html"
    assert main(["publish", address, *flags, "--output", str(path), "--data-dir", str(folder)]) == 0
    return path


def packed_text(html):
    return gzip.decompress(base64.b64decode(re.search(r'id="contents">([^<]*)', html)[1])).decode()


def piece(text, number=-1):
    """By default the contents, which are the last piece."""
    pieces = text.split("\n")

    def spelt_out(number):
        return re.sub(r"\t(\d+)\t", lambda found: spelt_out(int(found[1])), pieces[number])

    return json.loads(spelt_out(number))
