"""The global names of a Sage session, for doctests on a passagemath that has no ``sage.all``."""

# ruff: noqa: F403, I001
from sage.all__sagemath_repl import *
from sage.all__sagemath_singular import *
from sage.all__sagemath_polyhedra import *
from sage.all__sagemath_flint import *
from sage.all__sagemath_pari import *
from sage.all__sagemath_graphs import *
from sage.all__sagemath_symbolics import *
from sage.all__sagemath_plot import *
