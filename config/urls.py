"""Every route."""

from django.contrib import admin
from django.urls import include, path
from django.views.generic import RedirectView
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerView
from rest_framework.routers import SimpleRouter

from archive.broadcast.api.airings import AiringViewSet
from archive.broadcast.api.channels import ChannelViewSet
from archive.broadcast.api.feeds import FeedView
from archive.broadcast.api.licences import LicenceViewSet
from archive.broadcast.api.planning import CopyView, SetPlanView, UndoView
from archive.broadcast.api.questions import CandidatesView, ClearanceView, ScheduleView
from archive.exchange.oai.provider import oai_view
from archive.exchange.sru.provider import sru_view
from archive.media.api.routes import media_routes
from archive.media.api.same_shot import SameShotView
from archive.programs.api.segments import SegmentViewSet
from archive.programs.api.sets import SetViewSet
from archive.programs.api.views import ProgramViewSet
from archive.station.health import health

router = SimpleRouter()
router.register("programs", ProgramViewSet, basename="program")
router.register("segments", SegmentViewSet, basename="segment")
router.register("sets", SetViewSet, basename="set")
router.register("airings", AiringViewSet, basename="airing")
router.register("channels", ChannelViewSet, basename="channel")
router.register("licences", LicenceViewSet, basename="licence")

urlpatterns = [
    path("", RedirectView.as_view(pattern_name="admin:index")),
    path("healthz", health),
    path("oai", oai_view),
    path("sru", sru_view),
    path("admin/", admin.site.urls),
    path("i18n/", include("django.conf.urls.i18n")),
    path("api/v1/", include(router.urls)),
    path("api/v1/", include(media_routes)),
    path("api/v1/programs/<int:id>/clearance/", ClearanceView.as_view()),
    path("api/v1/media/<int:id>/same-shot/", SameShotView.as_view()),
    path("api/v1/schedule/", ScheduleView.as_view()),
    path("api/v1/sets/<int:id>/plan/", SetPlanView.as_view()),
    path("api/v1/schedule/copy/", CopyView.as_view()),
    path("api/v1/schedule/changes/<int:id>/undo/", UndoView.as_view()),
    path("api/v1/schedule/xmltv/", FeedView.as_view(form="xmltv"), name="feed-xmltv"),
    path("api/v1/schedule/ics/", FeedView.as_view(form="ics"), name="feed-ics"),
    path("api/v1/candidates/", CandidatesView.as_view()),
    path("api/v1/schema/", SpectacularAPIView.as_view(), name="schema"),
    path("api/v1/docs/", SpectacularSwaggerView.as_view(url_name="schema"), name="api-docs"),
]
