"""Submitting a page's form as a browser would."""

import lxml.html


def form_values(response, selector):
    """The form's successful controls by name, each a list."""
    (form,) = lxml.html.fromstring(response.content.decode()).cssselect(selector)
    for template in form.cssselect("template"):
        template.drop_tree()
    values = {}
    for name, value in form.form_values():
        values.setdefault(name, []).append(value.removeprefix("\n").replace("\n", "\r\n"))
    for box in form.cssselect("input[type=text], input[type=number]"):
        values.setdefault(box.name, [""])
    return values
