"""The pages and the HTTP API."""

from service.web.app import create_app

__all__ = ["create_app"]
