"""From bytes to text, whatever saved them."""

import codecs
import re
from itertools import islice

from engine.messages import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = ("cp1252", "mac_roman", "cp850")  # Excel's "CSV", "CSV (Macintosh)" and "CSV (MS-DOS)"
_WESTERN_LETTERS = re.compile("[àâçéèêëîïôùûüáãíñóõúÉ’°\xa0]")
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]
_CONTROLS = re.compile("[\x01-\x08\x0e-\x19\x1c-\x1f]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_UTF8_CHARACTER = re.compile("[\x80-\ud7ff\ue000-\U0010ffff]")


def decode(content: bytes) -> tuple[str, str | None]:
    """The text, with "\\n" ending its lines, and the code page if it had to be guessed."""
    text, guess = _decode(content)
    head = text[:4000]
    if head.startswith(("%PDF", "{\\rtf")) or len(_CONTROLS.findall(head)) > 2 + len(head) // 100:
        raise InputError("This file is neither text nor a workbook. Save the table as CSV or xlsx.")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\x00", "").replace("\ufeff", "").replace("\x1a", ""), guess


def _decode(content: bytes) -> tuple[str, str | None]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding, "replace"), None
    head = content[:400]
    for zeros, others, encoding in (
        (head[1::2], head[::2], "utf-16-le"),
        (head[::2], head[1::2], "utf-16-be"),
    ):
        if zeros.count(0) > len(zeros) / 2 > others.count(0):
            return content.decode(encoding, "replace"), None
    text = content.decode("utf-8", "surrogateescape")
    if not _STRAY_BYTE.search(text):
        return text, None
    lines = b"\n".join(run[0] for run in islice(re.finditer(rb"[\x80-\xff][^\r\n]{0,300}", content), 200))
    sample = lines.decode("utf-8", "surrogateescape")
    if len(_UTF8_CHARACTER.findall(sample)) >= len(_STRAY_BYTE.findall(sample)):  # UTF-8, edited elsewhere
        western = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
        return text.translate(western), None
    encoding = _code_page(lines)
    return content.decode(encoding, "replace"), encoding


def _code_page(sample: bytes) -> str:
    # Statistical detection is poor on a few accents, so it is kept for whole words outside ASCII.
    if re.search(rb"[\x80-\xff]{4}", sample):
        from charset_normalizer import from_bytes

        if match := from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best():
            return match.encoding
    return max(_WESTERN, key=lambda page: len(_WESTERN_LETTERS.findall(sample.decode(page, "replace"))))
