"""Tracing, and what it gives: irradiation, hours of sun and drawings."""
