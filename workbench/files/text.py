"""Bytes to text, in any common encoding."""

import codecs
from contextlib import suppress

# UTF-32's marks begin with UTF-16's, so they go first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 2**16


def unicode_text(data: bytes) -> str | None:
    """The text, if the bytes are in one of Unicode's encodings."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    head = data[:_SAMPLE]
    if encoding == "utf-8" and head.count(0) > len(head) / 8:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    with suppress(UnicodeDecodeError):
        return data.decode(encoding).lstrip("\ufeff")
    return None


def decode(data: bytes) -> str:
    text = unicode_text(data)
    if text is not None:
        return text
    from charset_normalizer import from_bytes

    guess = from_bytes(data[:_SAMPLE]).best()
    return data.decode(guess.encoding if guess else "cp1252", errors="replace")
