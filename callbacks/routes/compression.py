"""Gzip for the large scripts, which a whole room downloads at once from one laptop's Wi-Fi."""

import gzip
from functools import lru_cache

from flask import Response, request

_WORTH_IT_BYTES = 100_000


@lru_cache(maxsize=16)
def _gzipped(script: bytes) -> bytes:
    return gzip.compress(script, 6, mtime=0)


def compress_scripts(response: Response) -> Response:
    is_script = response.status_code == 200 and "javascript" in (response.mimetype or "")
    if is_script and (response.content_length or 0) > _WORTH_IT_BYTES:
        response.vary.add("Accept-Encoding")
        if request.accept_encodings["gzip"]:
            response.direct_passthrough = False
            response.set_data(_gzipped(response.get_data()))
            response.content_encoding = "gzip"
    return response
