"""Lengths, times and Chinese text as people type them. Needs no Django."""
