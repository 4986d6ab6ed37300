"""Put measured tables into the docs, between `<!-- name -->` and `<!-- /name -->`."""

import re
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

DOCS = Path(__file__).parents[1] / "docs"


def markdown(table: pd.DataFrame) -> str:
    def cell(value: object) -> str:
        return ("–" if value != value else f"{value:.1f}") if isinstance(value, float) else str(value)

    rows = [
        list(table.columns),
        ["---"] * table.shape[1],
        *(map(cell, row) for row in table.itertuples(index=False)),
    ]
    return "\n".join("| " + " | ".join(row) + " |" for row in rows)


def publish(page: str, sections: Mapping[str, str], write: bool) -> None:
    for name, text in sections.items():
        print(f"\n## {name}\n\n{text}")
    if write:
        content = (DOCS / page).read_text(encoding="utf-8")
        for name, text in sections.items():
            before, _, after = re.split(rf"(?s)<!-- {name} -->(.*)<!-- /{name} -->", content)
            content = f"{before}<!-- {name} -->\n{text}\n<!-- /{name} -->{after}"
        (DOCS / page).write_text(content, encoding="utf-8")
