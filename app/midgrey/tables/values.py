"""What a cell's text means. Each parser gives None for a missing value, and never guesses.

A parser's `MidgreyError` holds the cause and the fix; a `Table` adds the file and the cell.
"""

import math
import re
import unicodedata
from datetime import date, timedelta

from midgrey.errors import MidgreyError

_MISSING = frozenset(
    ("", "nan", "-nan", "na", "n/a", "n.a.", "n.a", "#n/a", "#na", "#nv", "<na>", "null", "none", "nil")
) | {"missing", "unknown", "(blank)", "\\n", "k.a.", "n/d", "-", "--", "---", "–", "—", "−", ".", "?"}
_PLAIN = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)(e[-+]?[0-9]+)?", re.IGNORECASE)
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,' ’])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
_EITHER = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_YES = "yes y true t 1 x ok pass passed p normal ja j wahr oui vrai si vero bestanden はい 合格 正常 ✓ ✔ ○"
_NO = "no n false f 0 fail failed nein falsch non faux falso いいえ 不合格 ✗ ✘ ×"
_GENDERS = {
    1: "1 m male man männlich maennlich mann homme masculin hombre masculino maschio uomo 男 男性",
    2: "2 f w female woman weiblich frau femme féminin mujer femenino femmina donna 女 女性",
    0: "0 x d o u other diverse divers nonbinary notgiven unspecified prefernottosay autre otro altro その他",
}
_MONTHS = (
    "january januar janvier enero gennaio",
    "february februar fevrier febrero febbraio",
    "march marz mrz mars marzo",
    "april avril abril aprile",
    "may mai mayo maggio",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august aout agosto",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember decembre diciembre dicembre",
)
_TIME_OF_DAY = re.compile(r"[t,\s]+[0-9]{1,2}:[0-9]{2}[0-9:.]*\s*([ap]m)?\s*(z|utc|[-+][0-9:]{2,5})?$")
_EXCEL_DAY_ZERO = date(1899, 12, 30)


def loose(text: str) -> str:
    """Text without its case, accents, spaces and punctuation: the form in which headings are compared."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def quoted(text: str) -> str:
    """A cell as a message shows it."""
    return repr(text if len(text) <= 40 else text[:40] + "…")


def is_missing(text: str) -> bool:
    """Whether a cell is empty, or says so with a word such as NaN."""
    return text.strip().casefold() in _MISSING


def number(text: str, decimal: str = "") -> float | None:
    """A finite number. `decimal` is the mark that the rest of the file uses, which decides 1,234."""
    if is_missing(text):
        return None
    digits = unicodedata.normalize("NFKC", text).strip().replace("−", "-").replace("–", "-")
    if either := _EITHER.fullmatch(digits):
        if either[1] != (decimal or "."):
            raise MidgreyError(
                f"{quoted(text)} could have three decimals or be in the thousands. "
                f"Write {digits.replace(',', '.')}0 or {digits.replace(either[1], '')}."
            )
    elif grouped := _GROUPED.fullmatch(digits):
        digits = digits.replace(grouped[1], "")
    if _PLAIN.fullmatch(digits) and math.isfinite(value := float(digits.replace(",", "."))):
        return value
    raise MidgreyError(f"{quoted(text)} is not a number. Write one like 42.5, or leave the cell empty.")


def whole(text: str) -> int | None:
    """A whole number, which a spreadsheet may have written as 7.0."""
    if is_missing(text):
        return None
    digits = unicodedata.normalize("NFKC", text).strip().replace("−", "-")
    if match := re.fullmatch(r"([-+]?[0-9]{1,18})(?:[.,](?:0{0,2}|0{4,}))?", digits):
        return int(match[1])
    raise MidgreyError(f"{quoted(text)} is not a whole number. Write one in plain digits, like 7.")


def yes_no(text: str) -> bool | None:
    """Yes or pass, no or fail."""
    if is_missing(text):
        return None
    word = re.sub(r"\.0*$", "", unicodedata.normalize("NFKC", text).strip().casefold())
    word = {"sí": "si", "sì": "si"}.get(word, word)
    if word in _YES.split() or word in _NO.split():
        return word in _YES.split()
    raise MidgreyError(f"{quoted(text)} is neither yes nor no. Write yes, no, pass or fail.")


def gender(text: str) -> int:
    """The test plans' code: 1 male, 2 female, 0 where neither is given."""
    if is_missing(text):
        return 0
    word = re.sub(r"[.,]0+$", "", text.strip())
    for code, words in _GENDERS.items():
        if loose(word) in map(loose, words.split()) and not word.startswith("-"):
            return code
    raise MidgreyError(f"{quoted(text)} is not a known gender. Write m or 1, f or 2, or leave it empty.")


def calendar_date(text: str, day_first: bool | None = None) -> date | None:
    """A date. 03/04/2026 is refused unless `day_first` says which it is; with dots the day is first."""
    if is_missing(text):
        return None
    readings = _date_readings(text)
    if len(set(readings.values())) > 1:
        if day_first is None:
            one, other = readings[True], readings[False]
            raise MidgreyError(
                f"{quoted(text)} could be {one.day} {one:%B} or {other.day} {other:%B}. "
                f"Write {one} or {other}."
            )
        return readings[day_first]
    if not readings:
        raise MidgreyError(f"{quoted(text)} is not a date. Write it like 2026-03-31.")
    return next(iter(readings.values()))


def day_comes_first(texts: list[str]) -> bool | None:
    """What the dates of a column prove about their order, as 31/03/2026 does; None if nothing, or both."""
    proofs = {order for text in set(texts) if len(found := _date_readings(text)) == 1 for order in found}
    proofs.discard(None)
    return proofs.pop() if len(proofs) == 1 else None


def _date_readings(text: str) -> dict[bool | None, date]:
    """Each date that the text can be, by whether the day is first; under None where that is no question."""
    text = _TIME_OF_DAY.sub("", unicodedata.normalize("NFKC", text[:80]).strip().casefold())
    if serial := re.fullmatch(r"([3-6][0-9]{4})([.,][0-9]+)?", text):
        return {None: _EXCEL_DAY_ZERO + timedelta(int(serial[1]))}
    if re.fullmatch(r"(19|20)[0-9]{6}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    numbers = re.findall(r"[0-9]+", text)
    words = [loose(word) for word in re.findall(r"[^\W\d_]{3,}", text)]
    months = {
        index
        for index, names in enumerate(_MONTHS, 1)
        if any(name.startswith(word) for name in names.split() for word in words)
    }
    orders: dict[bool | None, tuple[str, str, str]] = {}
    if len(numbers) == 2 and len(months) == 1:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        orders[None] = year, str(months.pop()), day
    elif len(numbers) == 3 and not words:
        first, second, third = numbers
        if len(first) == 4:
            orders[None] = first, second, third
        elif "." in text:
            orders[None] = third, second, first
        else:
            orders = {True: (third, second, first), False: (third, first, second)}
    return {order: found for order, parts in orders.items() if (found := _date(*parts))}


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2:
        return None
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    try:
        return date(century + int(year), int(month), int(day))
    except ValueError:
        return None
