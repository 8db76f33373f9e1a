"""Every parser with a valid file for it: for the mutation tests, and for fuzzing.

Each module here lists its own, as `PARSERS = {name: (parse, valid_bytes)}`.
"""

from importlib import import_module
from pkgutil import iter_modules

PARSERS = {
    name: parser
    for module in iter_modules(__path__)
    for name, parser in import_module(f"{__name__}.{module.name}").PARSERS.items()
}
