"""The routes of media, captions and shot lists, under ``/api/v1/``."""

from rest_framework.routers import SimpleRouter

from archive.media.api.captions import CaptionViewSet, MediaCaptionViewSet
from archive.media.api.files import MediaViewSet, ProgramMediaViewSet
from archive.media.api.shot_lists import ItemViewSet, ShotListViewSet


def _below(collection: str, parameter: str, name: str) -> str:
    return f"{collection}/(?P<{parameter}>[0-9]{{1,18}})/{name}"


_router = SimpleRouter()
_router.register(_below("programs", "program_id", "media"), ProgramMediaViewSet, "program-media")
_router.register("media", MediaViewSet, "media")
_router.register(_below("media", "media_id", "captions"), MediaCaptionViewSet, "media-captions")
_router.register("captions", CaptionViewSet, "captions")
_router.register("shot-lists", ShotListViewSet, "shot-list")
_router.register(_below("shot-lists", "shot_list_id", "items"), ItemViewSet, "shot-list-item")

media_routes = _router.urls
