"""Sets: serials, series and numbered columns.

============  ==========================================================
``marks``     What a record says of its set and its place in that set
``placing``   Which set each program belongs to. Start here.
``contents``  Finding sets, and which episodes each holds and lacks
``creating``  Cataloguing all the episodes of a set at once
``editing``   Reviewing and renaming them together
============  ==========================================================
"""
