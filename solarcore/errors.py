"""The one error that bad input raises."""


class InputError(ValueError):
    """Bad input. The message names the cause and the fix.

    `setting` names the option that would mend it, so that a page can open that control
    and the command line can name its flag.
    """

    def __init__(self, message: str, setting: str | None = None) -> None:
        super().__init__(message)
        self.setting = setting


def quoted(text: object, limit: int = 40) -> str:
    """The user's own text, made short and printable for a message."""
    plain = "".join(letter if letter.isprintable() else " " for letter in str(text)[: limit + 1])
    return f"“{plain[:limit]}…”" if len(plain) > limit else f"“{plain}”"
