"""The rule for a password's length, in words that our catalog translates."""

from django.contrib.auth import password_validation
from django.utils.translation import gettext


class MinimumLengthValidator(password_validation.MinimumLengthValidator):
    """Django's rule. Its own refusal has no Chinese, and is a plural, which our catalog lacks."""

    def get_error_message(self) -> str:
        refusal = gettext("This password is too short. It needs at least %(count)s characters.")
        return refusal % {"count": self.min_length}
