"""Importing a schedule as a batch.

``importing`` leads the file's listings through ``channels``, which settles whose they are, and
``deciding``, which says what becomes of each. ``chunks`` cuts them into transactions. ``left_over``
deals with the plans that the file lacks, and ``undoing`` takes everything back.
"""
