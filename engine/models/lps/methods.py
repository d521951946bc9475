"""The ways in which limited processor sharing answers."""

from ...method import Method
from .formula import formula
from .params import LpsParams

METHODS = {"formula": Method(LpsParams, formula)}
