"""Saving a draft as a person would."""

from archive.programs.models import Program
from tests.forms import form_values


def save_draft(client, query, typed=None):
    """Open the editor for a new program, type into these controls, save, and return the program."""
    url = f"/admin/programs/program/add/?{query}&all"
    values = form_values(client.get(url), "form.editor")
    values.update(typed or {})
    assert client.post(url, values).status_code == 302
    return Program.objects.order_by("pk").last()
