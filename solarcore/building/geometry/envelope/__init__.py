"""Find what of a model is exposed to the outdoors, and sort it into buildings, walls, roofs, windows and ground."""
