"""The schedule as XMLTV or iCalendar, for a program guide or a calendar that fetches it by itself.

A calendar cannot send a header, so the address may hold a feed token instead. That opens these
routes alone, and so may be written into a calendar's settings where an API token must not be.
"""

from datetime import timedelta
from typing import Any

from django.contrib.auth.models import User
from django.http import HttpResponse
from django.utils import timezone
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.translation import gettext_lazy as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.authentication import BaseAuthentication
from rest_framework.authtoken.models import Token
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request
from rest_framework.views import APIView

from archive.broadcast.api.fields import ChannelField, DayField
from archive.broadcast.schedules.writing import FORMS, write_schedule
from archive.web.api_lists import Parameters
from archive.web.pages import whole_number
from archive.web.permissions import needs

_DAYS_BACK = 1
_DAYS_AHEAD = 14
_MOST_DAYS = 366


def feed_token_of(user: User) -> str:
    """Return the user's feed token. It changes when their API token is replaced."""
    api_token = Token.objects.filter(user=user).values_list("key", flat=True).first()
    secret = salted_hmac("schedule feed", f"{user.pk} {api_token}", algorithm="sha256")
    return f"{user.pk}-{secret.hexdigest()[:40]}"


class FeedTokenAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, None] | None:
        given = request.query_params.get("token")
        if given is None:
            return None
        user = User.objects.filter(pk=whole_number(given.partition("-")[0]), is_active=True).first()
        if user is None or not constant_time_compare(given, feed_token_of(user)):
            raise AuthenticationFailed(
                _("This is no feed token. Copy it from Schedule → Export → Feeds.")
            )
        return user, None


class FeedTokenScheme(OpenApiAuthenticationExtension):
    target_class = FeedTokenAuthentication
    name = "feedToken"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "apiKey", "in": "query", "name": "token"}


class FeedParameters(Parameters):
    channel = ChannelField(required=False)
    to = DayField(required=False, help_text=_("last day"))
    token = serializers.CharField(required=False, help_text=_("From Schedule → Export → Feeds."))

    def get_fields(self) -> dict[str, Any]:
        # This name means something else in Python, so it is not declared above.
        return {"from": DayField(required=False, help_text=_("first day")), **super().get_fields()}


class FeedView(APIView):
    # A key of ``FORMS``, which the route gives.
    form = ""
    authentication_classes = [*APIView.authentication_classes, FeedTokenAuthentication]
    permission_classes = [needs("broadcast.view_airing")]

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        # A calendar asks for its own type, in which no refusal can be written.
        return super().perform_content_negotiation(request, force=True)

    @extend_schema(
        description=_("The schedule from yesterday to two weeks ahead, unless days are given."),
        parameters=[FeedParameters],
        responses={(200, "*/*"): OpenApiTypes.BINARY},
    )
    def get(self, request: Request) -> HttpResponse:
        asked = FeedParameters.read(request)
        first = asked.get("from") or timezone.localdate() - timedelta(days=_DAYS_BACK)
        last = asked.get("to") or first + timedelta(days=_DAYS_BACK + _DAYS_AHEAD)
        if (last - first).days > _MOST_DAYS:
            raise serializers.ValidationError({"to": _("A feed covers at most a year.")})
        data, _count = write_schedule(self.form, first, last, asked.get("channel"))
        return HttpResponse(data, FORMS[self.form].media_type)
