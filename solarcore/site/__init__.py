"""From twelve monthly means to hours, roofs and facades."""
