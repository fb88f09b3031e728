"""From the bytes of a text file to its text, whichever program saved it."""

import codecs
import re

from midgrey.errors import MidgreyError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1251", "cp932", "gb18030", "cp949", "cp950", "cp1253", "cp1255", "cp1256", "cp1252"]
_SAMPLE_BYTES = 200_000


def decode(data: bytes, name: str) -> tuple[str, str]:
    """The text, and the code page that had to be guessed for it, or "" where nothing was guessed."""
    guessed = ""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), _unmarked_utf16(data))
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise MidgreyError(
                f"{name}: the text is damaged at byte {error.start:,}. Save it again as CSV UTF-8."
            ) from error
        guessed = _code_page(data)
        text = data.decode(guessed, errors="replace")
    if "\0" in text:
        raise MidgreyError(f"{name}: this is not a table of text. Save it as CSV or as an .xlsx workbook.")
    return text, guessed


def _unmarked_utf16(data: bytes) -> str:
    even, odd = data[0:4096:2], data[1:4096:2]
    if odd.count(0) > max(len(odd) // 4, 4 * even.count(0)):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > max(len(even) // 4, 4 * odd.count(0)) else ""


def _code_page(data: bytes) -> str:
    # A table holds too few words for statistics alone, so the two commonest cases go by shape.
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    if _is_japanese(data, sample):
        return "cp932"
    runs = re.findall(rb"[\x80-\xff]+", sample)
    in_latin_words = len(re.findall(rb"[A-Za-z][\x80-\xff]+|[\x80-\xff]+[A-Za-z]", sample))
    if 2 * sum(len(run) == 1 for run in runs) >= len(runs) or 2 * in_latin_words > len(runs):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def _is_japanese(data: bytes, sample: bytes) -> bool:
    """Kana and the common kanji begin with bytes that are only rare punctuation in the West."""
    try:
        data.decode("cp932")
    except UnicodeDecodeError:
        return False
    pairs = re.findall(rb"([A-Za-z]?)([\x81-\x9f\xe0-\xfc]).", sample)
    return 2 * sum(not letter and lead < b"\xa0" for letter, lead in pairs) > len(pairs)
