"""Telling which rows of a schedule or a log are airings that the catalog has already.

==============  =====================================================================
``rows``        A row, and whether it names the same thing as a stored airing
``pairing``     Each row's stored counterpart, and what the file lacks. Start here.
``as_run``      Pairing the rows of a log with the plan, within the tolerance
``replacing``   Pairing the rows of a revised plan with the plan that it replaces
``differences`` The report of how what aired differs from the plan
==============  =====================================================================
"""
