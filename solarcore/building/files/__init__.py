"""Model files to objects with materials. Every reader gets bytes alone, so no other file is ever opened."""
