"""Refusals as HTTP responses."""

from typing import Any

from django.utils.translation import gettext
from rest_framework.response import Response
from rest_framework.views import exception_handler

from archive.notation.messages import ArchiveError, ConflictError


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    """Answer a conflict with 409 and any other refusal with 400. Leave the rest to DRF."""
    if isinstance(error, ConflictError):
        return Response({"detail": error.message.render(gettext), **error.details()}, status=409)
    if isinstance(error, ArchiveError):
        return Response({"detail": error.message.render(gettext)}, status=400)
    response = exception_handler(error, context)
    if response is not None:
        response.data = _writable(response.data)
    return response


def _writable(data: Any) -> Any:
    """A refusal may quote what was sent, and JSON can send half a character, which UTF-8 cannot."""
    if isinstance(data, dict):
        return {_writable(key): _writable(value) for key, value in data.items()}
    if isinstance(data, list):
        return [_writable(item) for item in data]
    return data.encode(errors="replace").decode() if isinstance(data, str) else data
