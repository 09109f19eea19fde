"""Finding the program that a schedule's title means.

===============  ===============================================================
``finding``      By number, by title and episode, or as remembered. Start here.
``suggesting``   What a title that stays unlinked resembles
``remembering``  What a person has said that a title means
``unlinked``     The airings that have no program, and which of them are alike
===============  ===============================================================
"""
