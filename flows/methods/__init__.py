"""The methods, one module each. This is the one place where a method is registered."""

from collections.abc import Sequence

from flows.errors import UserError
from flows.methods import bias_analysis, deconvolution, demographic_ifr, sir
from flows.methods.base import Method

# Earlier methods' jobs go first. SIR's must partly run in turn, and the short jobs of the last fill the gaps.
METHODS: dict[str, Method] = {
    method.name: method
    for method in (sir.METHOD, deconvolution.METHOD, bias_analysis.METHOD, demographic_ifr.METHOD)
}


def methods_named(names: Sequence[str]) -> list[Method]:
    """The methods asked for, or all of them."""
    for name in names:
        if name not in METHODS:
            raise UserError(f"There is no method named {name!r}; choose from {', '.join(METHODS)}.")
    return [method for method in METHODS.values() if method.name in names or not names]
