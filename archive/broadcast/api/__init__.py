"""Airings, days, clearance, candidates, channels and licences over HTTP."""
