"""The Curves page: the k–kt picture, the list of models beside it, and the tabs below."""
