"""From twelve monthly means, or from a record, to a year of sky."""
