"""From measurements to quality flags, observations, scores and fits."""
