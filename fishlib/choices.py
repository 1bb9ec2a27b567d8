"""The names of the ways to fit a stock, which `fishlib --help` lists without loading them."""

MODEL_NAMES = (
    "standard",
    "lleonart",
    "catch_control",
    "effort_control",
    "babayan_kizner",
    "butterworth_andrew",
    "butterworth_andrew_modified",
)
PRODUCTIONS = ("schaefer", "fox", "pella-tomlinson")
STARTS = ("K", "free")
ERRORS = ("multiplicative", "additive")
