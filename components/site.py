"""The pages, in the order of the navigation bar."""

from .pages.cell.page import PAGE as CELL
from .pages.erlang.page import PAGE as ERLANG
from .pages.lps.page import PAGE as LPS
from .pages.shared_server.page import PAGE as SHARED_SERVER

PAGES = (SHARED_SERVER, LPS, ERLANG, CELL)
