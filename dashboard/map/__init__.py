"""A world map that works with no network."""
