"""Gzip for scripts, styles and answers, which a whole room downloads at once from one laptop's Wi-Fi."""

import gzip
import threading
from functools import lru_cache

from flask import Response, request

_WORTH_IT_BYTES = 1400  # a packet
_FILES = ("text/javascript", "application/javascript", "text/css")
_ANSWERS = ("application/json", "text/html")
_packing = threading.Lock()  # the room asks for a script all at once, and it should be packed only once


@lru_cache(maxsize=256)
def _packed_file(content: bytes) -> bytes:
    return gzip.compress(content, 6, mtime=0)


def compress(response: Response) -> Response:
    worth_it = response.status_code == 200 and (response.content_length or 0) > _WORTH_IT_BYTES
    if not worth_it or response.content_encoding or response.mimetype not in _FILES + _ANSWERS:
        return response
    response.vary.add("Accept-Encoding")
    if request.accept_encodings["gzip"]:
        response.direct_passthrough = False
        if response.mimetype in _FILES:
            with _packing:
                response.set_data(_packed_file(response.get_data()))
        else:
            response.set_data(gzip.compress(response.get_data(), 1, mtime=0))  # each is new: speed counts
        response.content_encoding = "gzip"
    return response
