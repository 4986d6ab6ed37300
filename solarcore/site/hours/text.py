"""Names and notes made safe for the headers of other tools' files."""

import re
import unicodedata


def plain_ascii(text: str) -> str:
    """One line of ASCII without commas or quotes, which a spreadsheet cannot take for a formula."""
    letters = unicodedata.normalize("NFKD", text.replace("–", "-")).encode("ascii", "ignore").decode()
    words = re.sub(r"[^\w .:()%/'+-]", " ", letters).split()
    return " ".join(words).lstrip("+- ")
