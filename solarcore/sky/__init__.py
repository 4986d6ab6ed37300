"""The air, the cloudless skies and Perez's models, once each."""
