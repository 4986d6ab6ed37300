"""Put measured tables into the docs, between `<!-- name -->` and `<!-- /name -->`."""

import math
import re
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

DOCS = Path(__file__).parents[1] / "docs"


def _cell(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    return "–" if math.isnan(value) else f"{value:.1f}"


def markdown(table: pd.DataFrame) -> str:
    """Numbers to one decimal, and a dash for a gap."""
    rows = [
        list(table.columns),
        ["---"] * table.shape[1],
        *(map(_cell, row) for row in table.itertuples(index=False)),
    ]
    return "\n".join("| " + " | ".join(row) + " |" for row in rows)


def publish(page: str, sections: Mapping[str, str], write: bool) -> None:
    """Print the sections and, with `write`, replace them in that page of the docs."""
    for name, text in sections.items():
        print(f"\n## {name}\n\n{text}")
    if write:
        content = (DOCS / page).read_text(encoding="utf-8")
        for name, text in sections.items():
            before, _, after = re.split(rf"(?s)<!-- {name} -->(.*)<!-- /{name} -->", content)
            content = f"{before}<!-- {name} -->\n{text}\n<!-- /{name} -->{after}"
        (DOCS / page).write_text(content, encoding="utf-8")
