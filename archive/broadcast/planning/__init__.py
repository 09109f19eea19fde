"""Changing the plan in bulk.

Each way to do so only makes a ``Proposal``. ``proposals`` previews any proposal and carries it out,
and ``undoing`` takes it back. Start with ``proposals``.

================  ============================================================
``serials``       A set into a slot on some weekdays
``copying``       A day or a week onto another, with serials moving on
``moving_on``     Which episodes the copies get
``rippling``      Inserting or dropping an airing, and moving what follows
``pre_empting``   Taking a night from a serial, and pushing the rest back
``whole_days``    A day's airings as a traffic system posts them
``slots``         Times of day, and the airings that share a sitting
================  ============================================================
"""
