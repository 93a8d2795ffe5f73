"""The requests that the page makes. They are internal: scripts use the command line or `import kayar`.

Results come this way, not through Dash callbacks, because Dash drops every answer while a drag keeps
asking for new ones, and tells the page nothing when a request fails.
"""

from callbacks.routes import boards, documents, files, results, sharing
from callbacks.routes.exchange import api

__all__ = ["api", "boards", "documents", "files", "results", "sharing"]
