"""Proves a MaxSAT optimum with a certificate that anyone can check.

>>> import io, maxcert
>>> formula = maxcert.Formula(hard=[[1, 2]], soft=[[-1], [-2]], weights=[3, 5])
>>> certificate = io.BytesIO()
>>> maxcert.solve(formula, certificate).model
[1, -2]
>>> print(maxcert.check(formula, certificate.getvalue()))
s VERIFIED OPTIMUM 3
"""

from ._errors import Error, Interrupted, LimitReached, Malformed, Rejected
from ._formula import Formula
from ._jobs import check, enumerate, explain, export, solve
from ._limits import Progress
from ._native import VERSION
from ._results import Enumeration, Result, Verdict
from ._solver import Solver

__version__ = VERSION

# A script for PySAT needs only another import line.
RC2 = RC2Stratified = Solver

__all__ = [
    "RC2",
    "Enumeration",
    "Error",
    "Formula",
    "Interrupted",
    "LimitReached",
    "Malformed",
    "Progress",
    "RC2Stratified",
    "Rejected",
    "Result",
    "Solver",
    "Verdict",
    "check",
    "enumerate",
    "explain",
    "export",
    "solve",
]
