"""How each method of `flows.catalogue` is fitted. The module of its name here holds its ``FITTING``."""

import importlib

from flows.catalogue.method import Method
from flows.methods.base import Fitting


def module_of(method: Method) -> str:
    return f"{__name__}.{method.name}"


def fitting_of(method: Method) -> Fitting:
    """Its queries, tables and jobs, which are imported only when first needed."""
    return importlib.import_module(module_of(method)).FITTING
