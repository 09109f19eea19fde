"""``/api/v1/shot-lists/``. As on the pages, anybody may read a list, and its owner change it."""

from typing import Any

from django.db import transaction
from django.db.models import Prefetch, QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers, viewsets
from rest_framework.exceptions import PermissionDenied
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request

from archive.marc.received import clean_text
from archive.media.models import Pick, ShotList
from archive.media.shots.lists import collect, move_pick
from archive.notation.lengths import parse_span
from archive.notation.messages import ArchiveError
from archive.programs.models import Program
from archive.web.api_lists import FilterSerializer, KeysetPagination, StrictSerializer
from archive.web.permissions import needs, user_of

_LONGEST_NAME = 100
_METHODS = ["get", "post", "patch", "delete", "head", "options"]


def _picks() -> QuerySet[Pick]:
    return Pick.objects.select_related("program").defer("program__marc", "program__original")


def _refuse_others(request: Request, shot_list: ShotList) -> None:
    if request.method not in SAFE_METHODS and shot_list.owner_id != request.user.pk:
        raise PermissionDenied(gettext("Only its owner may change a shot list."))


class ShotListItemSerializer(StrictSerializer):
    id = serializers.IntegerField(read_only=True)
    position = serializers.IntegerField(
        required=False, min_value=1, max_value=10**6, help_text=_("Its place in the list, from 1.")
    )
    number: Any = serializers.SlugRelatedField(
        "number", source="program", queryset=Program.objects.filter(withdrawn_at=None)
    )
    span = serializers.CharField(help_text=_("The span of one of the program's shots."))
    entry = serializers.CharField(required=False, allow_blank=True)
    description = serializers.CharField(required=False, allow_blank=True)

    @transaction.atomic
    def create(self, validated_data: dict[str, Any]) -> Pick:
        shot_list = validated_data["shot_list"]
        # Two shots that are added at once must not take the same place.
        ShotList.objects.select_for_update().filter(pk=shot_list.pk).first()
        try:
            span = parse_span(validated_data["span"])
            collect(shot_list.owner, validated_data["program"], span, into=shot_list)
        except ArchiveError as error:
            raise serializers.ValidationError({"span": [error.message.render(gettext)]}) from None
        return self._adjust(shot_list.picks.last(), validated_data)

    @transaction.atomic
    def update(self, instance: Pick, validated_data: dict[str, Any]) -> Pick:
        for key, name in (("number", "program"), ("span", "span")):
            if validated_data.get(name, getattr(instance, name)) != getattr(instance, name):
                refusal = _("An item stays the same shot. Remove it, and add another.")
                raise serializers.ValidationError({key: [refusal]})
        return self._adjust(instance, validated_data)

    def _adjust(self, pick: Pick, asked: dict[str, Any]) -> Pick:
        words = {
            name: clean_text(asked[name]) for name in ("entry", "description") if name in asked
        }
        Pick.objects.filter(pk=pick.pk).update(**words)
        if "position" in asked:
            place_now = list(Pick.objects.filter(shot_list=pick.shot_list)).index(pick) + 1
            move_pick(pick, asked["position"] - place_now)
        return _picks().get(pk=pick.pk)


class ShotListSerializer(StrictSerializer):
    id = serializers.IntegerField(read_only=True)
    name = serializers.CharField(max_length=_LONGEST_NAME)
    owner = serializers.CharField(source="owner.username", read_only=True)
    items = ShotListItemSerializer(source="picks", many=True, read_only=True)

    def validate_name(self, name: str) -> str:
        return " ".join(clean_text(name).split()) or gettext("My shots")

    def create(self, validated_data: dict[str, Any]) -> ShotList:
        owner = user_of(self.context["request"])
        return ShotList.objects.create(**validated_data, owner=owner, chosen_at=timezone.now())

    def update(self, instance: ShotList, validated_data: dict[str, Any]) -> ShotList:
        instance.name = validated_data.get("name", instance.name)
        instance.save(update_fields=["name"])
        return instance


@extend_schema_view(
    list=extend_schema(parameters=[FilterSerializer], description=_("Your own shot lists."))
)
class ShotListViewSet(viewsets.ModelViewSet[ShotList]):
    serializer_class = ShotListSerializer
    pagination_class = KeysetPagination
    permission_classes = [needs("programs.view_program")]
    http_method_names = _METHODS
    lookup_value_regex = "[0-9]{1,18}"
    queryset = ShotList.objects.select_related("owner")

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if self.action == "list":
            FilterSerializer.read(self.request)
            queryset = queryset.filter(owner=self.request.user)
        return queryset.prefetch_related(Prefetch("picks", _picks()))

    def check_object_permissions(self, request: Request, obj: ShotList) -> None:
        _refuse_others(request, obj)


class _PagesInOrder(KeysetPagination):
    """A list's items come in its own order, not in that of their ids."""

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any]:
        asked = FilterSerializer.read(request)
        return self.by_position(lambda count: list(queryset[:count]), asked, request)


@extend_schema_view(list=extend_schema(parameters=[FilterSerializer]))
class ItemViewSet(viewsets.ModelViewSet[Pick]):
    serializer_class = ShotListItemSerializer
    pagination_class = _PagesInOrder
    permission_classes = [needs("programs.view_program")]
    http_method_names = _METHODS
    lookup_value_regex = "[0-9]{1,18}"
    queryset = _picks()

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self._shot_list = get_object_or_404(ShotList, pk=kwargs["shot_list_id"])
        _refuse_others(request, self._shot_list)

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(shot_list=self._shot_list)

    def perform_create(self, serializer: serializers.BaseSerializer[Pick]) -> None:
        serializer.save(shot_list=self._shot_list)

    @transaction.atomic
    def perform_destroy(self, instance: Pick) -> None:
        instance.delete()
        if first := self._shot_list.picks.first():
            # This numbers the rest from 1 again.
            move_pick(first, 0)
