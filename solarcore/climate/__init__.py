"""Monthly means of global irradiation for a place, from each source."""
