"""Units as other readers of NetCDF know them. To UDUNITS, kt is a knot and mt a kilogram."""

import re

_RESPELT = {"kt": "kilotonne", "mt": "t", "MT": "t", "lbs": "lb", "thousand": "1000"}
_UNDERSTOOD = re.compile(
    r"[kM]?g|M?t|(kilo|mega)?tonnes?|lb|pounds?|[ck]?m|ha|L|years?|yr|days?|hours?|h|min|s"
    r"|degC|K|percent"
)
_WORD = r"[^\W\d]+"


def in_udunits(units: str) -> str:
    """The unit in UDUNITS's spelling. One that it cannot know, such as Pmax, becomes 1."""
    if re.match(r"\w+ since \d", units):
        return units
    units = re.sub(r"^'?000s?\b", "1000", units.strip())
    words = [word for word in re.findall(_WORD, units) if word not in _RESPELT]
    is_plain = re.fullmatch(r"[\w%(][\w%()/^*. -]*", units) and units.count("(") == units.count(")")
    if not is_plain or not all(map(_UNDERSTOOD.fullmatch, words)):
        return "1"
    return re.sub(_WORD, lambda word: _RESPELT.get(word[0], word[0]), units)
