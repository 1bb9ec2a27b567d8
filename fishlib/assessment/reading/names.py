"""What a column's name says that it holds."""

import re
import unicodedata

_WORDS = {
    "doubt": "se sd cv std stderr stdev error var variance lower upper lcl ucl ci log ln",
    "index": "cpue lpue cpua index indices indice idx survey abundance obsi",
    "effort": "effort esfuerzo esforco aufwand innsats hours days hooks trips",
    "catch": (
        "catch catches landing landings yield harvest removals fang fangst vangst captura capturas"
        " capture captures prises desembarques obsc"
    ),
}
_LETTERS = {"c": "catch", "ct": "catch", "i": "index", "it": "index", "u": "index", "e": "effort"}
_YEARS = "year years yr yrs yyyy season saison temporada jahr annee ano anno jaar ar aar date time"
_TOTALS = (
    "total totals sum subtotal mean average avg median min max summe gesamt moyenne suma media"
)


def words(name: str) -> list[str]:
    """The words of a name, in lower case, without accents, digits or bracketed units."""
    bare = re.sub(r"\(.*?\)|\[.*?\]", " ", name[:200]).strip() or name[:200]
    plain = "".join(c for c in unicodedata.normalize("NFKD", bare) if not unicodedata.combining(c))
    plain = re.sub(r"(?<=[a-z]{2})(?=[A-Z][A-Za-z])|(?<=[A-Z]{2})(?=[A-Z][a-z])", " ", plain)
    return re.findall(r"[^\W\d_]+", plain.casefold())


def is_year(name: str) -> bool:
    found = words(name)
    rate = "per" in found or bool(re.search(r"/\s*y", re.sub(r"\(.*?\)", "", name[:200]).lower()))
    ends = {*found[:1], *found[-1:]}
    return not rate and len(found) <= 3 and not ends.isdisjoint(_YEARS.split())


def is_total(label: str) -> bool:
    return not set(words(label)).isdisjoint(_TOTALS.split())


def role_of(name: str) -> str | None:
    """ "catch", "index", "effort", or "doubt" for a standard error, a limit or a logarithm."""
    found = words(name)
    if re.search(r"\b(log|ln)\d* ?\(|\((se|sd|cv|log)\)", name[:200].lower()):
        return "doubt"
    roles = [role for role, known in _WORDS.items() if not set(found).isdisjoint(known.split())]
    per_effort = re.search(
        r"\b(rate|per (?!year|yr|annum))|\b(hour|day|hook|tow|trip|effort)", " ".join(found)
    )
    if "catch" in roles and "doubt" not in roles and per_effort:
        return "index"
    return roles[0] if roles else _LETTERS.get("".join(found))
