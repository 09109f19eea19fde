"""The parameters and the pages of API lists."""

import re
from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

from django.db.models import F, Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers
from rest_framework.pagination import BasePagination
from rest_framework.request import Request
from rest_framework.response import Response

# A cursor is ``INSTANT_ID``, and names the last item of the page before. The instant is counted in
# microseconds from the epoch, and is empty if the item has none. In a ranked list, a cursor is
# ``_POSITION`` instead.
_CURSOR = re.compile(r"^\d{0,17}_\d{1,18}$", re.ASCII)
_EPOCH = datetime(1800, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)


# The API's schema publishes a serializer's docstring, or else the one that it inherits. So what
# only a programmer needs to know about a serializer stands in a comment.
class StrictSerializer(serializers.Serializer[Any]):
    """Refuses unknown keys by name, so that a misspelling is never silently ignored."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping):
            self._refuse_unknown_keys(data)
        return super().to_internal_value(data)

    def _refuse_unknown_keys(self, data: Mapping[str, Any]) -> None:
        unknown = set(data) - set(self.fields)
        if not unknown:
            return
        known = ", ".join(name for name, field in self.fields.items() if not field.read_only)
        message = gettext("Unknown name. Choose from: %(known)s.") % {"known": known}
        raise serializers.ValidationError({name: [message] for name in sorted(unknown)})


# The parameters with which any list is paged.
class PageParameters(serializers.Serializer[Any]):
    page_size = serializers.IntegerField(min_value=1, max_value=1000, default=100)
    cursor = serializers.RegexField(
        _CURSOR, required=False, help_text=_("Taken from “next”; do not compose it.")
    )


# The base of a route's query parameters. A subclass declares them as its fields.
class Parameters(StrictSerializer):
    @classmethod
    def read(cls, request: Request) -> dict[str, Any]:
        """Return the request's query parameters by name, each as its field reads it.

        A parameter that is unknown, invalid or given twice is answered with 400.
        """
        repeated = [name for name, values in request.query_params.lists() if len(values) > 1]
        if repeated:
            raise serializers.ValidationError(
                {name: [_("Give it only once.")] for name in repeated}
            )
        parameters = cls(data=request.query_params.dict())
        parameters.is_valid(raise_exception=True)
        return dict(parameters.validated_data)


# The base of a list's query parameters: its own filters, and those for paging.
class FilterSerializer(Parameters, PageParameters):
    pass


def page_url(request: Request, cursor: str) -> str:
    """Return the address of the same list at another cursor."""
    # It is built from the parameters as they were read: the raw address garbles unescaped Chinese.
    parameters = request.query_params.copy()
    parameters["cursor"] = cursor
    return request.build_absolute_uri(f"{request.path}?{parameters.urlencode()}")


class KeysetPagination(BasePagination):
    """Pages that start after the last item, so none is missed or repeated as the catalog changes.

    The order is by id, or by ``instant_column`` (nulls last) and then id.
    """

    instant_column = ""
    _next_url: str | None = None

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any]:
        return self.merged([queryset], request)

    def merged(self, querysets: Sequence[Any], request: Request) -> list[Any]:
        """Return a page of the items of several querysets, whose ids must all differ."""
        parameters = PageParameters(data=request.query_params.dict())
        parameters.is_valid(raise_exception=True)
        size = parameters.validated_data["page_size"]
        cursor = parameters.validated_data.get("cursor")

        items = []
        for queryset in querysets:
            later = queryset.filter(self._items_after(cursor)) if cursor else queryset
            order = [F(self.instant_column).asc(nulls_last=True)] if self.instant_column else []
            # One item more than fits tells whether another page follows.
            items += later.order_by(*order, "pk")[: size + 1]
        if len(querysets) > 1:
            items.sort(key=lambda item: (getattr(item, self.instant_column, None), item.pk))
        page = items[:size]
        has_more = len(items) > size
        self._next_url = page_url(request, self._cursor_at(page[-1])) if has_more else None
        return page

    def by_position(
        self, first: Callable[[int], list[Any]], asked: Mapping[str, Any], request: Request
    ) -> list[Any]:
        """Return a page of a ranked list, which has no key to continue from.

        ``first(n)`` gives the list's first ``n`` items, and ``asked`` holds the parameters.
        """
        _instant, position = asked.get("cursor", "_0").split("_")
        start = int(position)
        end = start + asked["page_size"]
        items = first(end + 1)
        has_more = len(items) > end
        self._next_url = page_url(request, f"_{end}") if has_more else None
        return items[start:end]

    def _cursor_at(self, item: Any) -> str:
        instant = getattr(item, self.instant_column) if self.instant_column else None
        if instant is None:
            return f"_{item.pk}"
        microseconds = (instant - _EPOCH) // _MICROSECOND
        return f"{microseconds}_{item.pk}"

    def _items_after(self, cursor: str) -> Q:
        microseconds, pk = cursor.split("_")
        has_later_id = Q(pk__gt=int(pk))
        if not self.instant_column:
            return has_later_id

        is_undated = Q(**{self.instant_column: None})
        if not microseconds:
            # The cursor is already among the undated items, which come last.
            return is_undated & has_later_id

        instant = _EPOCH + int(microseconds) * _MICROSECOND
        is_later = Q(**{f"{self.instant_column}__gt": instant})
        is_simultaneous = Q(**{self.instant_column: instant})
        return is_later | (is_simultaneous & has_later_id) | is_undated

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"results": data, "next": self._next_url})

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        next_url = {"type": "string", "format": "uri", "nullable": True}
        return {
            "type": "object",
            "required": ["results", "next"],
            "properties": {"results": schema, "next": next_url},
        }
