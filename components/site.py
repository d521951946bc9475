"""The pages, in the order of the navigation bar."""

from .pages.cell.page import PAGE as CELL
from .pages.cell.review import REVIEW as CELL_REVIEW
from .pages.erlang.page import PAGE as ERLANG
from .pages.erlang.review import REVIEW as ERLANG_REVIEW
from .pages.lps.page import PAGE as LPS
from .pages.lps.review import REVIEW as LPS_REVIEW
from .pages.shared_server.page import PAGE as SHARED_SERVER
from .pages.shared_server.review import REVIEW as SHARED_SERVER_REVIEW

PAGES = (SHARED_SERVER, LPS, ERLANG, CELL)
REVIEWS = {review.model: review for review in (SHARED_SERVER_REVIEW, LPS_REVIEW, ERLANG_REVIEW, CELL_REVIEW)}
