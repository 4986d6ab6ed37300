"""How much of the sunlight at a place is diffuse, and how much direct."""
