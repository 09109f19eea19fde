"""Reading the tables of a schedule, laid out as lists or as matrices.

``reading`` goes down each table. ``between_rows`` keeps the ``context`` of day and channel up to
date, ``items`` finds a row's titles, ``identifiers`` their house numbers and episodes, ``starts``
their days and times, and ``statuses`` whether they went on air. The modules in ``days`` read dates,
which a schedule seldom gives whole.
"""
