"""The page that changes what a role may do. Django's own names roles and permissions in English."""

from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group, Permission
from django.http import HttpRequest, HttpResponse
from django.utils.text import capfirst
from django.utils.translation import gettext, gettext_noop
from django.utils.translation import gettext_lazy as _

from archive.station.roles import ROLE_NAMES

_ACTIONS = {
    "add": gettext_noop("may add"),
    "change": gettext_noop("may change"),
    "delete": gettext_noop("may delete"),
    "view": gettext_noop("may view"),
}
# No page asks for these apps' permissions.
_APPS_WITHOUT_PAGES = ("admin", "authtoken", "axes", "contenttypes", "sessions")


class _PermissionsField(forms.ModelMultipleChoiceField):
    def label_from_instance(self, obj: Permission) -> str:
        """Return a name such as "Program · may add", in the reader's language."""
        action, _underscore, model = obj.codename.partition("_")
        is_standard = action in _ACTIONS and model == obj.content_type.model
        what = gettext(_ACTIONS[action] if is_standard else obj.name)
        return f"{capfirst(obj.content_type.name)} · {what}"


class GroupForm(forms.ModelForm):
    """A group's name, and a box to tick for each permission."""

    permissions = _PermissionsField(
        Permission.objects.none(),
        label=_("Permissions"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field = self.fields.get("permissions")
        # A person who may only look gets no fields.
        if isinstance(field, _PermissionsField):
            offered = Permission.objects.exclude(content_type__app_label__in=_APPS_WITHOUT_PAGES)
            # Saving must not take away one that the group was given by other means.
            held = Permission.objects.filter(pk__in=self._held_ids())
            field.queryset = (offered | held).select_related("content_type")

    def _held_ids(self) -> list[int]:
        """Return the ids of the permissions that the group has."""
        return [permission.pk for permission in self.initial.get("permissions", [])]


admin.site.unregister(Group)


@admin.register(Group)
class GroupAdmin(auth_admin.GroupAdmin):
    """Lists the groups, with the role that each one is."""

    form = GroupForm
    filter_horizontal = ()
    list_display = ["shown_name"]

    class Media:
        css = {"all": ["station/administration.css"]}

    @admin.display(description=_("role"), ordering="name")
    def shown_name(self, group: Group) -> str:
        """Return the name of the group's role, or else the name that the station gave it."""
        return str(ROLE_NAMES.get(group.name, group.name))

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """List only the groups. Django would add each link to a permission or user, in English."""
        _listed, _counts, lacking_permissions, protected = super().get_deleted_objects(
            objs, request
        )
        names = [self.shown_name(group) for group in objs]
        return names, {self.opts.verbose_name_plural: len(names)}, lacking_permissions, protected

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> HttpResponse:
        if group := context["original"]:
            context["subtitle"] = self.shown_name(group)
        return super().render_change_form(request, context, *args, **kwargs)
