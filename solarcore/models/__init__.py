"""The model record, its forms, and the catalogue with one file per family."""
