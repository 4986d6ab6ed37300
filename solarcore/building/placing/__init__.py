"""From what a file holds to objects in metres and facing north: trust its word, then detect, then ask."""
