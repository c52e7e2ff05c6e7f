"""The explorer."""

import pkgutil

# A project's own app/ folder that has no __init__.py would otherwise be hidden by this package.
__path__ = pkgutil.extend_path([], __name__) or __path__
