from django import template

from archive.broadcast.admin.planning import version_of

register = template.Library()
register.filter("version", version_of)
