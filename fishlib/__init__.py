"""Harvesting fish in a random world. __init__.pyi lists the public names; each loads when used."""

import lazy_loader

__version__ = "0.5.0"

_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> object:
    if name in ("assessment", "checks", "parts", "simulation", "theory"):
        for public in set(__all__) - {"plot"}:  # fishlib.parts.stock.Stock needs no import
            _load(public)
        return globals()[name]
    return _load(name)
