"""Planes, what shades them, and the panels on them."""
