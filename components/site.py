"""The pages, in the order of the navigation bar."""

from .features.review.panels import reviewed
from .pages.cell.page import PAGE as CELL
from .pages.cell.review import REVIEW as CELL_REVIEW
from .pages.erlang.page import PAGE as ERLANG
from .pages.erlang.review import REVIEW as ERLANG_REVIEW
from .pages.lps.page import PAGE as LPS
from .pages.lps.review import REVIEW as LPS_REVIEW
from .pages.shared_server.page import PAGE as SHARED_SERVER
from .pages.shared_server.review import REVIEW as SHARED_SERVER_REVIEW

PAGES = (
    reviewed(SHARED_SERVER, SHARED_SERVER_REVIEW),
    reviewed(LPS, LPS_REVIEW),
    reviewed(ERLANG, ERLANG_REVIEW),
    reviewed(CELL, CELL_REVIEW),
)
