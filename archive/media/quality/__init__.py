"""Checking a digitised tape: bars, black, silence, freezes and loudness.

``pictures`` and ``sound`` find what is there, and ``bounds`` proposes where the program lies.
``checking`` joins them and stores a ``TapeCheck``, which other code reads through ``results``.
"""
