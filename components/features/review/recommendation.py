"""The engine's recommendation for a page's setting. Every panel that gives advice starts from here."""

from waitfront import Busy, WaitfrontError, catalog
from waitfront.core.params import Params
from waitfront.decide.decision import PRICE
from waitfront.decide.recommendation import Recommendation

from ...frame.page import Content
from ...frame.wording import aside

# The headroom takes a search of its own, so it is worked out only where it is shown.
DESIGN = "design_without_headroom"


def recommendation(model: str, question: Params) -> Recommendation:
    """`question` has the inputs of the model's `design`."""
    return catalog.recommendation(catalog.answer(model, DESIGN, _without_price(question)))


def _without_price(question: Params) -> Params:
    """A price changes no setting, so typing one must not start the search again."""
    return question.replace(**{PRICE: None}) if getattr(question, PRICE, None) else question


def assurance(model: str, question: Params) -> Content:
    """How the recommendation was verified, and how much more traffic it can take."""
    try:
        room = catalog.recommendation(
            catalog.answer(model, "design", _without_price(question))
        ).headroom_in_words()
    except Busy:
        room = "Working out how much more traffic it can take…"
    except WaitfrontError as refusal:
        room = refusal.message
    return aside(recommendation(model, question).verification_in_words(), " ", room)
