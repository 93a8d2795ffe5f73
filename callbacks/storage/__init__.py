"""What the workers of a server share: a cache of results, and the files that users upload or make.

Both hold bytes only, and are bounded. They live under $KAYAR_HOME, or in Redis if $KAYAR_REDIS_URL is set.
"""

from callbacks.storage.blobs import has_blob, load_blob, save_blob
from callbacks.storage.cache import cached

__all__ = ["cached", "has_blob", "load_blob", "save_blob"]
