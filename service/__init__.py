"""Rankings as commands, pages, an HTTP API and reports."""

__version__ = "0.1.0"
