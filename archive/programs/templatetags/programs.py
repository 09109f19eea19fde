from django import template

from archive.programs.admin.display import clock

register = template.Library()
register.filter("clock", clock)
