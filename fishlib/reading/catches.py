"""Which series make up the catch: a total if there is one, and otherwise the sum of its parts."""

import itertools

import numpy as np

from fishlib.checks import InputError, brief
from fishlib.reading import labels, names, vocabulary
from fishlib.reading.account import Account, listed, option, spans, two_readings
from fishlib.reading.evidence import adds_up, side_by_side
from fishlib.reading.series import Series

_FLEETS = vocabulary.PART_NAMES - vocabulary.PART  # trawl, but not gear


def choose_catch(everything: list[Series], account: Account, files: str) -> list[Series]:
    """The series to sum."""
    free = [series for series in everything if account.is_open(series)]
    named = [series for series in free if series.role in names.CATCH_ROLES]
    candidates = [series for series in named if not series.meaning.doubt]
    bare = [series for series in free if series.role is None and _is_bare(series)]
    if candidates:
        for series in (series for series in named if series.meaning.doubt):
            account.ignore([series], series.meaning.doubt)
        candidates = _without_copies(candidates, account)
        chosen = _bare_total(bare, candidates, free, account) or _among(candidates, account)
    elif named or bare:
        candidates = _without_copies(named or bare, account)
        chosen = _whole(candidates, account)
        nameless = [series for series in free if series.role is None and series not in chosen]
        if len(chosen) == 1 and adds_up(chosen[0], nameless):
            account.ignore(nameless, f"part of {listed(chosen)}")
        else:
            account.warnings.append(
                f"{chosen[0].table.name}: took {listed(chosen, 8)} for the catch on weak evidence;"
                f" if that is right, say so with {option('catch', _as_named(chosen))}"
            )
    else:
        likely = _likeliest([series for series in free if series.role is None] or everything)
        example = f", as in {option('catch', likely)} (repeat it to sum)" if likely else ""
        raise InputError(
            f"{files}: no catch column among {listed(everything)}; name it with --catch{example}"
        )
    _warn_of_fleets_left_out(chosen, free, account)
    return chosen


def _likeliest(unknown: list[Series]) -> list[str]:
    """Names for an example: a word cut short or a weight, else all the fleets, else the first."""
    full_words = vocabulary.CATCH | vocabulary.LANDINGS

    def hints_at_catch(series: Series) -> bool:
        starts = tuple(word for word in names.words(series.header) if len(word) > 2)
        return bool(names.units(series.header)) or any(w.startswith(starts) for w in full_words)

    fleets = [series for series in unknown if names.says(series.header, _FLEETS)]
    return _as_named(list(filter(hints_at_catch, unknown))[:1] or fleets[:20] or unknown[:1])


def _warn_of_fleets_left_out(chosen: list[Series], free: list[Series], account: Account) -> None:
    """Beside "landings", a column called only "recreational" is probably more catch."""
    fleets = [
        series
        for series in free
        if series.role is None and account.is_open(series) and series not in chosen
        if series.table is chosen[0].table and names.says(series.header, _FLEETS)
    ]
    if len(chosen) == 1 and adds_up(chosen[0], fleets):
        account.ignore(fleets, f"part of {listed(chosen)}")
    elif fleets:
        account.warnings.append(
            f"{chosen[0].table.name}: left {listed(fleets, 8)} out of the catch; to count it in,"
            f" give {option('catch', _as_named([*chosen, *fleets[:20]]))}"
        )


def _is_bare(series: Series) -> bool:
    """Named only "total" or "tonnes"."""
    found = set(names.words(series.header))
    weights = vocabulary.TOTAL | vocabulary.UNITS | {"weight", "quantity", "qty"}
    return bool(found) and found <= weights and len(series.header) > 1


def _as_named(series: list[Series]) -> list[str]:
    """The shortest way to name these series: all the rows of a column go by its header."""
    return list(dict.fromkeys(each.header if each.labels else each.name for each in series))


def _without_copies(candidates: list[Series], account: Account) -> list[Series]:
    """Drop a catch that is given again: in other units or files, or on each survey's row."""
    kept: list[Series] = []
    for series in sorted(candidates, key=lambda each: -len(each.rough)):
        original = next((other for other in kept[:50] if _is_copy(series, other)), None)
        if original is None:
            kept.append(series)
        elif original.place == series.place and original.table is series.table:
            # The rows of one column between them may cover more years than any one label.
            known = {entry.year for entry in original.entries}
            original.entries += [entry for entry in series.entries if entry.year not in known]
            account.ignore([series], f"the same as {listed([original])}")
            if any(names.says(header, vocabulary.PART) for header in series.labels):
                account.warnings.append(
                    f"{original.table.name}: {brief(series.header)} is the same in all rows of a"
                    " year, so it is taken once and not summed; to sum, give"
                    f" {option('catch', [s for s in candidates if s.place == series.place])}"
                )
        else:
            account.ignore([series], f"the same as {listed([original])}")
    return [series for series in candidates if series in kept]


def _is_copy(series: Series, other: Series) -> bool:
    one_column = series.table is other.table and series.place == other.place
    if not one_column and series.stem != other.stem:
        return False
    a, b = side_by_side(series, other)
    if len(a) < 3 or not b.sum() or (len(a) < len(series.rough) and not one_column):
        return False
    converted = names.units(series.wording) != names.units(other.wording)
    factor = a.sum() / b.sum() if converted else 1
    return bool(np.allclose(a, factor * b, rtol=1e-2 if converted else 1e-9))


def _bare_total(
    bare: list[Series], candidates: list[Series], free: list[Series], account: Account
) -> list[Series]:
    """A column called only "total" is the catch if the others add up to it."""
    totals = [series for series in bare if series.says(vocabulary.TOTAL)]
    for total in totals:
        nameless = [s for s in free if s.role is None and s not in bare and s.table is total.table]
        for parts in (candidates, candidates + nameless):
            if len(parts) > 1 and adds_up(total, parts):
                account.ignore(parts, f"part of {listed([total])}")
                return [total]
    for total in totals:
        account.ignore([total], "not the sum of the catches")
        if not any(adds_up(total, [series]) for series in candidates):
            account.warnings.append(
                f"{total.where}: ignored, as it is not the sum of the catches; if it is the catch,"
                f" give {option('catch', [total])}"
            )
    return []


def _among(candidates: list[Series], account: Account) -> list[Series]:
    """A plain catch stands for everything. Landings need their discards."""
    discards = [series for series in candidates if series.role == "discards"]
    kept = [series for series in candidates if series not in discards]
    if not kept:
        raise InputError(
            f"{discards[0].table.name}: found only discards, {listed(discards)}; name the rest of"
            " the catch too, with --catch for each column"
        )
    whole = [series for series in kept if series.role == "catch" and _is_plain(series)]
    if not whole:
        landed = _whole(kept, account)
        smaller = [series for series in kept if series not in landed and discards]
        if len(landed) == 1 and any(adds_up(landed[0], [s, *discards]) for s in smaller):
            account.ignore(discards, f"part of {listed(landed)}")
            return landed
        chosen = landed + (_whole(discards, account) if discards else [])
        _require_one_unit(chosen)
        return chosen
    (total,) = _whole(whole, account, may_sum=False)
    _explain_total(total, [series for series in candidates if series not in whole], account)
    return [total]


def _is_plain(series: Series) -> bool:
    """Not of one fleet or area."""
    in_labels = all(names.says(text, vocabulary.TOTAL) for text in series.labels.values())
    return not series.stem or (series.says(vocabulary.TOTAL) and bool(series.labels) and in_labels)


def _whole(kin: list[Series], account: Account, may_sum: bool = True) -> list[Series]:
    """The total among series of one kind, or all of them if they are parts."""
    if len(kin) == 1:
        return kin
    largest = max(kin, key=lambda series: series.rough.mean())
    rest = [series for series in kin if series is not largest]
    totals = [series for series in kin if series.says(vocabulary.TOTAL)]
    plain = [series for series in kin if _is_plain(series)]
    plain = [series for series in plain if series in totals] or plain
    if len(rest) > 1 and adds_up(largest, rest):
        plain = [largest]
    elif not plain and totals == [largest] and not largest.labels:
        plain = totals
    if len(plain) == 1:
        _explain_total(plain[0], [series for series in kin if series not in plain], account)
        return plain
    if plain or not may_sum:
        raise _refusal(plain or kin)
    subtotals = [s for s in kin if any(map(names.is_summary, s.labels.values()))]
    parts = [series for series in kin if series not in subtotals] or subtotals
    account.ignore([series for series in kin if series not in parts], "a subtotal")
    _require_parts(parts, account)
    return parts


def _explain_total(total: Series, others: list[Series], account: Account) -> None:
    """Take a total in place of the others, and warn if they do not bear it out."""
    versions = [series for series in others if series.says(vocabulary.VERSION)]
    account.ignore(versions, f"another version of {listed([total])}")
    parts = [series for series in others if series not in versions]
    account.ignore(parts, f"the total, {listed([total])}, is taken")
    if missed := sorted({y for part in parts for y in part.rough.index} - set(total.rough.index)):
        account.warnings.append(
            f"{total.where}: blank in {spans(missed)}, where {listed(parts, 8)} has a value; to"
            f" use those years, give {option('catch', parts[:20])}"
        )
    sizes = range(1, len(parts) + 1) if len(parts) < 8 else [len(parts)]
    subsets = (subset for size in sizes for subset in itertools.combinations(parts, size))
    if not parts or any(adds_up(total, subset) for subset in subsets):
        return
    exceeding = [part for part in parts if np.mean(np.greater(*side_by_side(part, total))) > 0.5]
    if exceeding and total.says(vocabulary.TOTAL):
        raise two_readings("catch", [total, *parts], "to sum them")
    if exceeding or any(part.role != "landings" or total.role != "catch" for part in parts):
        account.warnings.append(
            f"{total.where}: taken as the whole catch, though {listed(parts, 8)} cannot be added"
            f" up to it; if it leaves them out, give {option('catch', [total, *parts[:20]])}"
        )


def _refusal(kin: list[Series]) -> InputError:
    refusal = two_readings("catch", kin, "to sum them")
    first = list(kin[0].labels.values())[:1]
    may_split = len({s.header for s in kin}) == 1 and not labels.stock_places(kin[0].table)
    titles = [s.table.title for s in kin if len({s.table.title for s in kin}) == len(kin)]
    if stock := (first if may_split and first else titles[:1]):
        return InputError(
            f"{refusal}; if they are stocks, {option('stock', stock)} or --each-stock"
        )
    return refusal


def _require_parts(parts: list[Series], account: Account) -> None:
    """Fleets and areas add up. Two estimates of one catch, or two stocks, do not."""
    _require_one_unit(parts)
    varying = [h for h in parts[0].labels if len({s.labels.get(h) for s in parts}) > 1]
    told = [h for h in varying if not names.says(h, vocabulary.PART)]
    if any(not labels.is_known(header) for header in told):
        raise _refusal(parts)
    if (varying and not told) or len(parts) == 1:
        return
    stems = [series.stem for series in parts]
    if any(series.says(vocabulary.VERSION) for series in parts) or len(set(stems)) < len(stems):
        raise _refusal(parts)
    strange = {frozenset(names.unknown_words(series.wording)) for series in parts}
    if all(series.says(vocabulary.PART_NAMES) for series in parts) and len(strange) == 1:
        return
    unnamed = all(len(stem) == 1 and (len(stem[0]) < 2 or stem[0].isdigit()) for stem in stems)
    if unnamed or any(_nearly_equal(a, b) for a, b in itertools.combinations(parts[:30], 2)):
        raise _refusal(parts)
    account.warnings.append(
        f"{parts[0].table.name}: summed {listed(parts, 8)} as parts of one catch; if they are not,"
        f" name the catch, as in {option('catch', parts[:1])}"
    )


def _nearly_equal(a: Series, b: Series) -> bool:
    first, second = side_by_side(a, b)
    return len(first) > 2 and np.mean(abs(first - second) < 0.15 * first) > 0.7


def _require_one_unit(parts: list[Series]) -> None:
    if len({names.units(series.wording) for series in parts} - {frozenset()}) > 1:
        raise InputError(
            f"{parts[0].table.name}: {listed(parts, 12)} are in different units, so they cannot be"
            f" summed; convert them, or pick one, as in {option('catch', parts[:1])}"
        )
