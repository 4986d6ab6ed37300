"""Daylight in rooms, and the skylight and sunshine of windows and gardens."""
