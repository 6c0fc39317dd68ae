"""Bytes to text, in any common encoding."""

import codecs
import re
from contextlib import suppress

# UTF-32's marks begin with UTF-16's, so they go first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 2**16
_CODE_PAGES = (
    *("cp1252", "cp1254", "cp1250", "cp850", "mac-roman", "cp857", "cp1251"),
    *("gb18030", "cp932", "cp949", "cp950", "euc_jp"),
)


def unicode_text(data: bytes) -> str | None:
    """The text, if the bytes are in one of Unicode's encodings."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    head = data[:_SAMPLE]
    if encoding == "utf-8" and head.count(0) > len(head) / 8:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    with suppress(UnicodeDecodeError):
        return data.decode(encoding).lstrip("\ufeff")
    return None


def code_pages(data: bytes) -> list[str]:
    """The older encodings that the start of the bytes is valid in, the likeliest first."""
    head = data[:_SAMPLE]
    valid = []
    for name in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            codecs.getincrementaldecoder(name)().decode(head)
            valid.append(name)
    # Accents stand alone among plain letters, and other scripts come in runs. On a short table,
    # statistics would pick a western code page at random.
    runs = re.findall(rb"[\x80-\xff]+", head)
    if 3 * sum(len(run) for run in runs if len(run) > 2) <= sum(map(len, runs)):
        return valid
    from charset_normalizer import from_bytes

    ranked = [codecs.lookup(guess.encoding).name for guess in from_bytes(head, cp_isolation=valid)]
    return list(dict.fromkeys([*(name for name in ranked if name in valid), *valid]))
