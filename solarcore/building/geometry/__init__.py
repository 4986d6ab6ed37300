"""A building's shape: the house, a mesh put right, and the rays and points that probe them."""
