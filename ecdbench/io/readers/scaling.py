"""Stage 4, opinions: from what each row states to numbers in range, or to categories."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ecdbench.core.model.arrays import Floats, Mask
from ecdbench.core.text import examples, listed, quoted
from ecdbench.io.readers.cells import as_text, folded, is_code, is_no_value, is_number, list_items
from ecdbench.io.readers.notices import note, refusal, typed, warn
from ecdbench.io.readers.options import ReadOptions
from ecdbench.io.readers.roles import vocabulary
from ecdbench.io.readers.roles.opinion_columns import Stated
from ecdbench.io.readers.tables.typed_tables import vectors_of

_ROUNDING = 1e-6  # How far single precision may leave a number outside its range.


@dataclass(frozen=True)
class Scaled:
    """``values`` has a row for each stated row and a column for each topic, with NaN where none is stated.

    One opinion has one column and no ``topics``. A category is its position in ``categories``.
    """

    values: Floats
    topics: tuple[str, ...] = ()
    categories: tuple[str, ...] = ()

    @property
    def lacking(self) -> Mask:
        """The rows that state no opinion at all."""
        return np.asarray(np.isnan(self.values).all(axis=1))


def scaled_opinions(stated: Stated, options: ReadOptions) -> Scaled:
    """Several columns are scaled as one pool of values, so that no axis is stretched against another."""
    stated = _in_columns(stated)
    labels = dict.fromkeys(options.missing_codes or ()) | dict(options.opinion_map or {})  # type: ignore[arg-type]
    if options.categories:
        return _as_categories(stated, options, labels)
    numbers = stated.values.numbers()
    numbers[np.isinf(numbers)] = np.nan
    is_word = np.isnan(numbers)
    is_word[is_word] = [not is_no_value(_text(stated, code)) for code in np.flatnonzero(is_word).tolist()]
    is_mapped = _apply_map(stated, numbers, is_word, labels)
    if is_word.any():
        values = _two_sides(stated, numbers, is_word)[stated.values.codes]
    else:
        values = _in_range(stated, numbers, options, is_mapped)
    if empty := [stated.topics[at] for at in np.flatnonzero(np.isnan(values).all(axis=0))]:
        raise refusal(stated.name, f"every opinion in {examples(empty)} is missing; leave that column out")
    return Scaled(values, stated.topics)


def _in_columns(stated: Stated) -> Stated:
    """With a row of codes for each row. A cell such as ``[0.1, -0.4]`` holds several opinions."""
    values = stated.values
    first = next((text for text in map(as_text, values.values) if not is_no_value(text)), "")
    if values.codes.ndim == 1 and (items := list_items(first) or [])[1:] and any(map(is_number, items)):
        lists = values.mapped(as_text).mapped(
            lambda text: None if is_no_value(text) else list_items(text) or text
        )
        values = vectors_of(stated.name, lists.cells())
    width = values.codes.shape[1] if values.codes.ndim > 1 else 1
    topics = stated.topics or tuple(f"{stated.title or 'x'}{at + 1}" for at in range(width) if width > 1)
    return replace(stated, values=replace(values, codes=values.codes.reshape(-1, width)), topics=topics)


def _as_categories(stated: Stated, options: ReadOptions, labels: Any) -> Scaled:
    """In the order of their names, so that two of them are −1 and +1 as they are without the option."""
    if stated.topics:
        raise refusal(stated.name, f"--categories takes one column, not {examples(stated.topics)}")
    if options.opinion_range or any(opinion is not None for opinion in labels.values()):
        raise refusal(stated.name, "categories have no numbers; leave out --categories, or the map or range")
    texts, absent = list(map(as_text, stated.values.values)), set(map(folded, labels))
    keys = [None if is_no_value(text) or folded(text) in absent else folded(text) for text in texts]
    rows = np.bincount(stated.values.codes[:, 0], minlength=len(texts)).tolist()
    # Of several spellings, the commonest is the name.
    name_of = {
        key: text for _, text, key in sorted(zip(rows, texts, keys, strict=True), key=lambda it: it[:2])
    }
    order = sorted((key for key in name_of if key is not None), key=lambda key: (isinstance(key, str), key))
    if not order:
        raise refusal(stated.name, "every opinion is missing")
    code_of, names = dict(zip(order, range(len(order)), strict=True)), tuple(name_of[key] for key in order)
    codes = np.array([np.nan if key is None else code_of[key] for key in keys], dtype=np.float64)[
        stated.values.codes
    ]
    if len(names) > max(12, 0.9 * np.count_nonzero(~np.isnan(codes))):
        cause = f"nearly every row has a category of its own ({examples(names)})"
        raise refusal(stated.name, f"{cause}; choose another --opinion-column, or leave out --categories")
    note(stated.name, f"{len(names):,} {'categories' if names[1:] else 'category'}: {examples(names, 12)}")
    return Scaled(codes, categories=names)


def _apply_map(stated: Stated, numbers: Floats, is_word: Mask, labels: Any) -> bool:
    """Look every value up, in place. A map that only marks missing values need not be complete."""
    is_complete = any(opinion is not None for opinion in labels.values())
    loosely = {folded(label): opinion for label, opinion in labels.items()}
    unmapped = is_word | ~np.isnan(numbers)
    for code in (
        np.flatnonzero(np.isnan(numbers) | np.isin(numbers, [*filter(_is_float, loosely)])) if labels else ()
    ):
        if (text := _text(stated, code)) in labels or folded(text) in loosely:
            opinion = labels[text] if text in labels else loosely[folded(text)]
            numbers[code] = np.nan if opinion is None else opinion
            is_word[code] = unmapped[code] = False
    if is_complete and unmapped.any():
        lacking = examples(dict.fromkeys(_text(stated, code) for code in np.flatnonzero(unmapped)), 12)
        raise refusal(_first(stated, unmapped)[0], f"--opinion-map gives no opinion for {lacking}")
    return is_complete


def _is_float(key: object) -> bool:
    return isinstance(key, float)


def _two_sides(stated: Stated, numbers: Floats, is_word: Mask) -> Floats:
    texts = {code: _text(stated, code).casefold() for code in np.flatnonzero(is_word).tolist()}
    words = sorted(set(texts.values()))
    if not np.isnan(numbers).all():
        place, word = _first(stated, is_word)
        hint = f"correct it, or mark it as missing with --opinion-map {quoted(f'{word}=NA')}"
        raise refusal(place, f"the opinion {quoted(word)} is not a number, as others are; {hint}")
    if len(words) != 2:
        hint = "give each a number, as in --opinion-map 'left=-1,centre=0,right=1'"
        hint = (
            f"add --categories if they have no order, or {hint}" if words[2:] and not stated.topics else hint
        )
        raise refusal(stated.name, f"the opinions are the words {examples(words, 12)}; {hint}")
    note(stated.name, f"read {quoted(words[0])} as -1 and {quoted(words[1])} as +1")
    numbers[is_word] = [1 if text == words[1] else -1 for text in texts.values()]
    return numbers


def _in_range(stated: Stated, numbers: Floats, options: ReadOptions, is_mapped: bool) -> Floats:
    if not len(distinct := np.unique(numbers[~np.isnan(numbers)])):
        raise refusal(stated.name, "every opinion is missing")
    codes, strays = (
        (None, "") if is_mapped else (_as_codes(stated, distinct), _strays(stated, numbers, distinct))
    )
    if scale := options.opinion_range or (None if is_mapped else _own_scale(stated, distinct)):
        numbers = 2 * (numbers - scale[0]) / (scale[1] - scale[0]) - 1
    if not (outside := np.abs(numbers) > 1 + _ROUNDING).any():
        if options.opinion_range and (codes or strays):
            warn(stated.name, f"--opinion-range is for a scale, but {codes or strays}")
        return np.clip(numbers, -1, 1)[stated.values.codes]
    place, text = _first(stated, outside)
    cause = f"the opinion {quoted(text)} is outside"
    span = f"the values run from {distinct[0]:g} to {distinct[-1]:g}"
    if scale:
        beyond = list(dict.fromkeys(_text(stated, code) for code in np.flatnonzero(outside)[:1000]))
        hint = f"if it stands for a missing value, {_missing_hint(beyond)}"
        hint = hint if len(beyond) <= 4 else span
        raise refusal(place, f"{cause} --opinion-range {scale[0]:g} {scale[1]:g}; {hint}")
    if is_mapped:
        raise refusal(place, f"--opinion-map gives {quoted(text)} an opinion outside [-1, 1]")
    if strays and not codes:
        raise refusal(stated.name, strays)
    if stated.topics and (distinct % 1).any():
        return _as_coordinates(stated, numbers[stated.values.codes])
    hint = f"{span}, so add --opinion-range LO HI for their scale"
    if not (stated.topics or (distinct % 1).any()):
        hint += "; if they are codes, add --categories or give each its opinion with --opinion-map"
    raise refusal(place, f"{cause} [-1, 1]; {codes or hint}")


def _as_coordinates(stated: Stated, points: Floats) -> Floats:
    """Only lengths decide, so turned axes get the same treatment. A turned cube stays within its ball."""
    varying = points[:, np.fmax.reduce(points) > np.fmin.reduce(points)]
    if np.nansum(varying**2, axis=1).max() <= varying.shape[1] * (1 + _ROUNDING):
        return points
    points = points - np.nansum(points, axis=0) / np.maximum((~np.isnan(points)).sum(axis=0), 1)
    radius = float(np.sqrt(np.nansum(points**2, axis=1).max())) or 1.0
    how = f"centred all columns and divided them by {radius:.4g}, so that no one lies over 1 from the mean"
    note(stated.name, f"{how}; if they share a scale, add --opinion-range LO HI")
    scaled: Floats = points / radius
    return scaled


def _own_scale(stated: Stated, distinct: Floats) -> tuple[float, float] | None:
    """Two whole numbers are the ends of their scale."""
    low, high = float(distinct[0]), float(distinct[-1])
    if len(distinct) == 2 and low.is_integer() and high.is_integer() and (low, high) != (-1, 1):
        note(stated.name, f"read {low:g} as -1 and {high:g} as +1")
        return low, high
    if (low >= 0 or high <= 0) and max(-low, high) <= 1:
        hint = f"if zero is not the middle, add --opinion-range {'0 1' if low >= 0 else '-1 0'}"
        warn(stated.name, f"all opinions lie on one side of zero, from {low:g} to {high:g}; {hint}")
    return None


def _as_codes(stated: Stated, distinct: Floats) -> str | None:
    """What to say of a few whole numbers that are no points of a rating, nor on a scale of 0 to 100."""
    are_few, are_far = 2 < len(distinct) <= 20 and not (distinct % 1).any(), (np.diff(distinct) > 5).any()
    is_named = vocabulary.says(stated.title, vocabulary.CATEGORY) and (are_far or len(distinct) < 7)
    are_large = are_far and any(number > 100 and not is_code(number) for number in distinct[-20:])
    if stated.topics or not (are_few and (is_named or are_large)):
        return None
    first, second, *rest = codes = list(map(int, distinct))
    example = ",".join([f"{first}=-1", f"{second}=1", *(f"{code}=0" for code in rest)])
    hint = f"add --categories, or give each its opinion, as in --opinion-map {example}"
    return f"{examples(codes, 20)} look like categories; {hint}"


def _strays(stated: Stated, numbers: Floats, distinct: Floats) -> str:
    """What to say of a few values such as 9 or −99 that lie far from all the others."""
    outer = {*distinct[:5].tolist(), *distinct[-5:].tolist()}
    codes = sorted(filter(is_code, outer), key=abs)
    for strays in (codes[start:] for start in range(len(codes))):
        rest = distinct[~np.isin(distinct, strays)]
        if len(rest) < 2:
            continue
        gap = min(max(rest[0] - stray, stray - rest[-1]) for stray in strays)
        is_run = len(rest) > 3 and (np.diff(rest) == 1).all()
        is_far = gap > 1 and (is_run or gap >= (rest[-1] - rest[0]) / (2 if len(rest) <= 11 else 1))
        is_end = rest[0] < 0 and -rest[-1] in strays  # Of a scale such as -3 to 3.
        if is_far and not is_end and np.isin(numbers, strays)[stated.values.codes].mean() < 0.5:
            texts = [f"{stray:.0f}" for stray in strays]
            others = (
                ", ".join(f"{it:g}" for it in rest) if len(rest) <= 11 else f"{rest[0]:g} to {rest[-1]:g}"
            )
            cause = f"{listed(texts)} {'lie' if texts[1:] else 'lies'} far from the other opinions ({others})"
            return f"{cause}; for a code that stands for no answer, {_missing_hint(texts)}"
    return ""


def _missing_hint(texts: list[str]) -> str:
    codes, entries = typed(",".join(texts)), ",".join(f"{text}=NA" for text in texts)
    return f"add --missing-codes {codes} or --opinion-map {quoted(entries)}"


def _text(stated: Stated, code: Any) -> str:
    return as_text(stated.values.values[code])


def _first(stated: Stated, values: Mask) -> tuple[str, str]:
    """The place and the text of the first cell that holds one of these values."""
    codes = stated.values.codes
    row, topic = divmod(int(values[codes].argmax()), codes.shape[1])
    column = f", in {quoted(stated.topics[topic])}" if stated.topics else ""
    return f"{stated.place(row)}{column}", _text(stated, codes[row, topic])
