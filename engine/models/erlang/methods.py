"""The ways in which the many-server queue answers."""

from ...method import Method
from .exact import exact
from .formula import formula
from .params import ErlangParams

METHODS = {"formula": Method(ErlangParams, formula), "exact": Method(ErlangParams, exact)}
