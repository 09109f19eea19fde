"""Accounts: a name, a password and a role."""

from importlib import import_module
from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth import forms as auth_forms
from django.contrib.auth.models import User
from django.http import HttpRequest
from django.urls import URLPattern, path, reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from archive.station.admin.tokens import token_view
from archive.station.roles import ROLE_NAMES, role_of, set_role


def _role_field() -> forms.ChoiceField:
    return forms.ChoiceField(label=_("role"), choices=list(ROLE_NAMES.items()), initial="viewer")


class AddForm(auth_forms.UserCreationForm):
    """The form for a new account, which is a viewer's unless another role is chosen."""

    role = _role_field()


class ChangeForm(auth_forms.UserChangeForm):
    """The form that changes an account or its role."""

    role = _role_field()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["role"] = role_of(self.instance) or "viewer"

    def clean(self) -> dict[str, Any]:
        """Refuse a change that would leave the site without an active administrator."""
        if self._removes_last_administrator():
            raise forms.ValidationError(_("There must be at least one active administrator."))
        return super().clean() or self.cleaned_data

    def _removes_last_administrator(self) -> bool:
        if not self.instance.is_superuser:
            return False
        if self.cleaned_data.get("role") == "admin" and self.cleaned_data.get("is_active"):
            return False
        administrators = User.objects.filter(is_superuser=True, is_active=True)
        return not administrators.exclude(pk=self.instance.pk).exists()


class PasswordForm(auth_forms.AdminPasswordChangeForm):
    """The form that sets a user's password. Django never translates its own help text."""

    usable_password_help_text = _(  # type: ignore[assignment]
        "Switching this off deletes the password, so the user cannot log in. A token still works."
    )


# A token is shown only as it is made, but the REST framework's page would list them all. That page
# is registered when its module is imported, which must happen before it can be taken off the site.
_token_admin = import_module("rest_framework.authtoken.admin")
admin.site.unregister(_token_admin.TokenProxy)
admin.site.unregister(User)


@admin.register(User)
class UserAdmin(auth_admin.UserAdmin):
    """The pages for accounts. They offer one role instead of Django's groups and permissions."""

    form = ChangeForm
    add_form = AddForm
    change_password_form = PasswordForm
    add_fieldsets = [(None, {"fields": ["username", "password1", "password2", "role"]})]
    fieldsets = [
        (None, {"fields": ["username", "password", "first_name", "email", "role", "is_active"]}),
        (None, {"fields": ["api_token"]}),
    ]
    readonly_fields = ["api_token"]
    list_display = ["username", "first_name", "role", "is_active", "last_login"]
    list_filter = ["is_active"]
    show_facets = admin.ShowFacets.NEVER

    @admin.display(description=_("role"))
    def role(self, user: User) -> Any:
        """Return the name of the user's role, for the list."""
        return ROLE_NAMES.get(role_of(user), "")

    @admin.display(description=_("API token"))
    def api_token(self, user: User) -> str:
        """Return a link to the page that makes the user's token."""
        url = reverse("admin:auth_user_token", args=[user.pk])
        return format_html('<a href="{}">{}</a>', url, _("Make or replace the token"))

    def get_urls(self) -> list[URLPattern]:
        """Add the page for a user's token to Django's pages."""
        view = self.admin_site.admin_view(token_view)
        return [path("<int:pk>/token/", view, name="auth_user_token"), *super().get_urls()]

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """Let nobody delete an account. Revisions name their authors, so it is switched off."""
        return False

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        """Save the user with the role that was chosen."""
        set_role(obj, form.cleaned_data["role"])
