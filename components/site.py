"""The pages, in the order of the navigation bar."""

from .pages.lps.page import PAGE as LPS
from .pages.shared_server.page import PAGE as SHARED_SERVER

PAGES = (SHARED_SERVER, LPS)
