"""How a file of measurements was read. The Site and Curves pages both show it."""
